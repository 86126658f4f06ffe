int find(int **grid, int rows, int columns, int wanted)
{
    int row = 0, column;
    int found = 0;
    while (!found && row < rows) {
        column = 0;
        while (!found && column < columns) {
            if (grid[row][column] == wanted)
                found = 1;
            else
                column++;
        }
        if (!found)
            row++;
    }
    return found ? row * columns + column : -1;
}
