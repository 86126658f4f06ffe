/* What a decompiler should print for count_words.json. */
int next_char(void);
void warn_long(int);

int count_words(int limit)
{
    int c, words = 0, inside = 0;

    while ((c = next_char()) >= 0) {
        switch (c) {
        case '\t':
        case '\n':
        case ' ':
            inside = 0;
            continue;
        }
        if (inside)
            continue;
        words++;
        inside = 1;
        if (words > limit) {
            warn_long(words);
            break;
        }
    }
    return words;
}
