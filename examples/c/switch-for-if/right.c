void serve(void)
{
    for (;;) {
        int key = read_key();
        switch (key) {
        case 'q':
            break;
        case 'j':
        case 'n':
            move_down();
            break;
        default:
            beep();
        }
    }
    restore_screen();
}
