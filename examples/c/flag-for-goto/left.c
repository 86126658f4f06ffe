/* Equivalent: the flag on the right only steers control. */
int find(int **grid, int rows, int columns, int wanted)
{
    int row, column;
    for (row = 0; row < rows; row++)
        for (column = 0; column < columns; column++)
            if (grid[row][column] == wanted)
                goto found;
    return -1;
found:
    return row * columns + column;
}
