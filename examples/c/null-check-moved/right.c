struct queue { int length; };

void drain(struct queue *q)
{
    while (q->length > 0 && q)
        pop(q);
}
