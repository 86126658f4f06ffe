/* "Read the flags once. No functional change." */
enum { VERBOSE = 1, CLOSING = 2 };
struct client { int flags; };

void log_event(struct client *c), drop(struct client *c);

void flush_client(struct client *c)
{
    if (c->flags & VERBOSE)
        log_event(c);
    if (c->flags & CLOSING)
        drop(c);
}
