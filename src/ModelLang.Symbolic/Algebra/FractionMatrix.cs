namespace ModelLang.Symbolic.Algebra;

/// <summary>Small exact linear algebra. A matrix is an array of rows.</summary>
internal static class FractionMatrix
{
    /// <summary>X with A·X = B, or null when the square matrix A is singular whatever its atoms are.</summary>
    public static Fraction[][]? Solve(Fraction[][] a, Fraction[][] b)
    {
        int n = a.Length;
        Fraction[][] rows = [.. a.Zip(b, (left, right) => left.Concat(right).ToArray())];
        if (Triangulate(rows) is not { } pivots)
        {
            return null;
        }

        var x = new Fraction[n][];
        for (int step = n - 1; step >= 0; step--)
        {
            (Fraction[] row, int column) = (rows[pivots[step].Row], pivots[step].Column);
            int[] solved = [.. pivots[(step + 1)..].Select(pivot => pivot.Column).Where(k => !row[k].IsZero)];
            x[column] = [.. row[n..].Select((right, j) =>
                right.Field.Sum([right, .. solved.Select(k => -row[k] * x[k][j])]) / row[column])];
        }

        return x;
    }

    public static Fraction Determinant(FractionField field, Fraction[][] a)
    {
        Fraction[][] rows = [.. a.Select(row => row.ToArray())];
        if (Triangulate(rows) is not { } pivots)
        {
            return field.Zero;
        }

        int inversions = pivots.Sum(p => pivots.Count(q => p.Row < q.Row && p.Column > q.Column));
        return (inversions % 2 == 0 ? 1 : -1) * field.Product([.. pivots.Select(p => rows[p.Row][p.Column])]);
    }

    public static Fraction[][] Multiply(FractionField field, Fraction[][] a, Fraction[][] b) =>
        [.. a.Select(row => b[0].Select((_, j) => field.Sum(row.Select((entry, k) => entry * b[k][j]))).ToArray())];

    public static Fraction[][] Transpose(Fraction[][] a) =>
        [.. a[0].Select((_, j) => a.Select(row => row[j]).ToArray())];

    /// <summary>x·I − A.</summary>
    public static Fraction[][] Shifted(Fraction x, Fraction[][] a) =>
        [.. a.Select((row, i) => row.Select((entry, j) => i == j ? x - entry : -entry).ToArray())];

    /// <summary>A = C·R, where C has as many columns as the rank of A.</summary>
    public static (Fraction[][] Columns, Fraction[][] Rows) RankFactors(Fraction[][] a)
    {
        var (columns, rows) = (new List<Fraction[]>(), new List<Fraction[]>());
        while (Array.Find(a, row => !row.All(entry => entry.IsZero)) is { } row)
        {
            int j = Array.IndexOf(row, row.Where(entry => !entry.IsZero).MinBy(entry => entry.Length));
            Fraction[] column = [.. a.Select(other => other[j] / row[j])];
            columns.Add(column);
            rows.Add(row);
            a = [.. a.Select((other, i) => other.Select((entry, k) => entry - (column[i] * row[k])).ToArray())];
        }

        return (rows.Count == 0 ? [] : Transpose([.. columns]), [.. rows]);
    }

    // Each pivot is the one that changes fewest entries (Markowitz), since every change is a sum to factor.
    private static (int Row, int Column)[]? Triangulate(Fraction[][] rows)
    {
        List<int> openRows = [.. Enumerable.Range(0, rows.Length)], openColumns = [.. openRows];
        var pivots = new List<(int Row, int Column)>();
        while (openRows.Count > 0)
        {
            rows[0][0].Field.Budget.Spend(openRows.Count * openRows.Count / 8);
            (int Row, int Column)[] entries =
                [.. openRows.SelectMany(i => openColumns.Where(j => !rows[i][j].IsZero).Select(j => (i, j)))];
            if (entries.Length == 0)
            {
                return null;
            }

            var inRow = entries.CountBy(entry => entry.Row).ToDictionary();
            var inColumn = entries.CountBy(entry => entry.Column).ToDictionary();
            (int row, int column) = entries.MinBy(entry =>
                ((inRow[entry.Row] - 1) * (inColumn[entry.Column] - 1), rows[entry.Row][entry.Column].Length));
            pivots.Add((row, column));
            openRows.Remove(row);
            openColumns.Remove(column);
            foreach (int i in openRows.Where(i => !rows[i][column].IsZero))
            {
                Fraction multiple = rows[i][column] / rows[row][column];
                rows[i] =
                    [.. rows[i].Zip(rows[row], (entry, above) => above.IsZero ? entry : entry - (multiple * above))];
            }
        }

        return [.. pivots];
    }
}
