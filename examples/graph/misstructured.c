/* The same graph, structured wrongly: the last break leaves the switch, not the loop. */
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
            break;
        default:
            if (inside)
                break;
            words++;
            inside = 1;
            if (words > limit) {
                warn_long(words);
                break;
            }
        }
    }
    return words;
}
