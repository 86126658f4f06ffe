enum { VERBOSE = 1, CLOSING = 2 };
struct client { int flags; };

void log_event(struct client *c), drop(struct client *c);

void flush_client(struct client *c)
{
    int flags = c->flags;

    if (flags & VERBOSE)
        log_event(c);
    if (flags & CLOSING)
        drop(c);
}
