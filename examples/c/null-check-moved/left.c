/* Different under the c model, where a read through a pointer may trap.
   Equivalent under the paper's, where every test is total. */
struct queue { int length; };

void drain(struct queue *q)
{
    while (q && q->length > 0)
        pop(q);
}
