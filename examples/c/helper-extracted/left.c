/* "Move the search into a helper. No functional change." */
struct user { struct user *next; int id, logins; };

int greet(struct user *user);

int log_in(struct user *list, int id)
{
    struct user *user;
    int rc = -1;

    for (user = list; user; user = user->next)
        if (user->id == id)
            break;
    if (user) {
        user->logins++;
        rc = greet(user);
    }
    return rc;
}
