/* Equivalent: the right side is this loop as an obfuscator flattens it. */
unsigned gcd(unsigned a, unsigned b)
{
    while (a != b) {
        if (a > b)
            a -= b;
        else
            b -= a;
    }
    return a;
}
