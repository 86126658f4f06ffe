#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int write_all(int fd, const char *buf, size_t len)
{
    ssize_t n;

    while (len > 0) {
retry:
        n = write(fd, buf, len);
        if (n < 0) {
            if (errno == EINTR)
                goto retry;
            return -1;
        }
        buf += n;
        len -= n;
    }
    return 0;
}

int copy_to(const char *path, int from)
{
    int status = -1, fd;
    char *block;
    ssize_t n;

    block = malloc(4096);
    if (!block)
        goto out;
    fd = creat(path, 0644);
    if (fd < 0)
        goto release;
next:
    n = read(from, block, 4096);
    if (n < 0)
        goto finish;
    if (n > 0) {
        if (write_all(fd, block, n) != 0)
            goto finish;
        goto next;
    }
    status = 0;
finish:
    close(fd);
release:
    free(block);
out:
    return status;
}
