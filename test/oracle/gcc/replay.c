/* Plays the world's part of a run that the interpreter wrote down (see running/world.ts), and checks the program's
   part against it. Each line of input is a program's number and a run; each line of output is "ok" or a complaint. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* gcc drops a load or a division whose result it does not need, and its trap with it. */
#define KEPT(p) ({ __auto_type pointer_ = p; (volatile __typeof__(*pointer_) *)pointer_; })
#define DIVIDE(op, a, b) ({ volatile __auto_type a_ = +(a); volatile __auto_type b_ = +(b); \
                            volatile __auto_type quotient_ = a_ op b_; quotient_; })
#define FUEL if (++silence > 5000) expect("spin"), expect("the end")

static void own_objects(char **objects);
static void enter(int program, const char *name);

static char *objects[4096];
static int program, position;
static long silence;

static void finish(const char *answer)
{
    dprintf(1, "%s\n", answer);
    _exit(0);
}

static void complain(const char *wanted, const char *found)
{
    char text[300];
    snprintf(text, sizeof text, "word %d is %s, but gcc's code has %s", position, wanted, found);
    finish(text);
}

static char *next(void)
{
    char *word = strtok(NULL, " \n");
    if (!word) finish("ok");
    position++;
    silence = 0;
    return word;
}

static void expect(const char *found)
{
    char *wanted = next();
    if (strcmp(wanted, found)) complain(wanted, found);
}

static long take_integer(void) { return strtol(next(), NULL, 10); }
static double take_float(void) { return strtod(next(), NULL); }

static void *pointer_of(const char *word)
{
    int object, offset;
    return sscanf(word, "%d+%d", &object, &offset) == 2 ? objects[object] + offset : NULL;
}

static void *take_pointer(void) { return pointer_of(next()); }

static void see_integer(long value)
{
    char text[24];
    sprintf(text, "%ld", value);
    expect(text);
}

static void see_float(double value)
{
    char *word = next();
    double wanted = strtod(word, NULL);
    if (wanted != wanted ? value == value : memcmp(&wanted, &value, 8) != 0) complain(word, "another number");
}

static void see_pointer(const volatile void *value)
{
    int object, offset;
    char *word = next();
    if (sscanf(word, "new%d+%d", &object, &offset) == 2) objects[object] = (char *)value - offset;
    else if (pointer_of(word) != value) complain(word, "another pointer");
}

static void copy_bytes(int storing)
{
    unsigned char *at = (unsigned char *)objects[take_integer()];
    char *word = next();
    for (char *digits = word; *digits; digits += 2, at++) {
        unsigned byte;
        if (sscanf(digits, "%2x", &byte) != 1) continue;
        if (storing) *at = byte;
        else if (*at != byte) complain(word, "other bytes");
    }
}

static void **take_slot(void)
{
    char *object = objects[take_integer()];
    return (void **)(object + take_integer());
}

/* Does what the world does, up to the point where it gives a result. */
static void serve(void)
{
    for (char *word = next(); strcmp(word, "give"); word = next()) {
        if (!strcmp(word, "see") || !strcmp(word, "put")) copy_bytes(*word == 'p');
        else if (!strcmp(word, "holds")) see_pointer(*take_slot());
        else if (!strcmp(word, "enter")) enter(program, next());
        else if (!strcmp(word, "point")) {
            void **slot = take_slot();
            *slot = take_pointer();
        } else complain(word, "no such step");
    }
}

static int read_port(const char *name)
{
    expect("call"), expect("read"), expect(name), serve();
    return take_integer();
}

static int write_port(const char *name, int value)
{
    expect("call"), expect("write"), expect(name), see_integer(value), serve(), next();
    return value;
}

static void trapped(int signal)
{
    expect("trap"), expect("the end");
}

int main(void)
{
    char *line = NULL;
    size_t size;
    int status;
    own_objects(objects);
    signal(SIGSEGV, trapped);
    signal(SIGFPE, trapped);
    while (getline(&line, &size, stdin) > 0) {
        if (fork() == 0) {
            alarm(20);
            program = atoi(strtok(line, " \n"));
            for (;;) serve(), next();
        }
        wait(&status);
        if (status != 0) dprintf(1, "ended with status %d\n", status);
    }
}

/* The functions of running/library.ts, under other names, so that gcc knows nothing of them. */
extern int g;
static int mix(int value) { return (value * 5 + 3) & 7; }
static int peek(int *pointer) { return *pointer ^ g; }
static size_t own_strlen(char *text) { return strlen(text); }
static char *own_strchr(char *text, int wanted) { return strchr(text, wanted); }
static void own_memcpy(void *to, void *from, size_t size) { memcpy(to, from, size); }
static void own_memmove(void *to, void *from, size_t size) { memmove(to, from, size); }
static void own_memset(void *to, int byte, size_t size) { memset(to, byte, size); }

static int own_memcmp(void *a, void *b, size_t size)
{
    int difference = 0;
    while (size--) difference = ((unsigned char *)a)[size] - ((unsigned char *)b)[size] ?: difference;
    return difference;
}

static void *own_calloc(size_t count, size_t size)
{
    expect("call"), expect("calloc"), serve();
    return strcmp(next(), "null") ? calloc(count, size) : NULL;
}

static void own_free(void *pointer)
{
    if (pointer) expect("call"), expect("free"), see_pointer(pointer), serve(), next();
}

#define strlen own_strlen
#define strchr own_strchr
#define calloc own_calloc
#define memmove own_memmove
#define memcpy own_memcpy
#define memset own_memset
#define memcmp own_memcmp
#define free own_free
