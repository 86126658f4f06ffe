unsigned gcd(unsigned a, unsigned b)
{
    int state = 7;
    for (;;) {
        switch (state) {
        case 2: b -= a; state = 7; break;
        case 3: return a;
        case 5: state = a > b ? 9 : 2; break;
        case 7: state = a == b ? 3 : 5; break;
        case 9: a -= b; state = 7; break;
        }
    }
}
