#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

int write_all(int fd, const char *buf, size_t len)
{
    for (ssize_t n; len > 0; buf += n, len -= n) {
        n = write(fd, buf, len);
        if (n < 0 && errno == EINTR)
            continue;
        if (n < 0)
            return -1;
    }
    return 0;
}

int copy_to(const char *path, int from)
{
    char *block = malloc(4096);
    if (block == NULL)
        return -1;

    int status = -1;
    int fd = creat(path, 0644);
    if (fd >= 0) {
        ssize_t n;
        do {
            n = read(from, block, 4096);
            if (n == 0)
                status = 0;
        } while (n > 0 && write_all(fd, block, n) == 0);
        close(fd);
    }
    free(block);
    return status;
}
