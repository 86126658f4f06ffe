struct user { struct user *next; int id, logins; };

int greet(struct user *user);

static struct user *find(struct user *user, int id)
{
    while (user && user->id != id)
        user = user->next;
    return user;
}

int log_in(struct user *list, int id)
{
    struct user *user = find(list, id);

    if (!user)
        return -1;
    user->logins += 1;
    return greet(user);
}
