/* Different: on the right, `break` leaves the switch and not the loop. */
void serve(void)
{
    for (;;) {
        int key = read_key();
        if (key == 'q')
            break;
        if (key == 'j' || key == 'n')
            move_down();
        else
            beep();
    }
    restore_screen();
}
