using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Equilibria;

/// <summary>The rates λ at which solutions of a linear delay equation can grow: det(λI − J(λ)) = 0.</summary>
internal sealed class CharacteristicRoots
{
    private const int LeastDegree = 12, AmpleDegree = 48, LargestMatrix = 700, LargestDistributedDegree = 200;

    private readonly DelayedJacobian system;
    private readonly Complex[] undelayed;

    private CharacteristicRoots(DelayedJacobian system)
    {
        this.system = system;
        undelayed = Eigenvalues.Of(system.Present.ToArray());
    }

    /// <summary>
    /// The roots that do not decay and about <paramref name="count"/> that do, largest real part first, with both of
    /// each conjugate pair. A multiple root is repeated.
    /// </summary>
    /// <exception cref="ArithmeticException">The delay is too long beside the other rates to tell.</exception>
    public static Complex[] Rightmost(DelayedJacobian system, int count)
    {
        // Groups of states that do not feed back on each other are solved apart: a chain of equal links would
        // otherwise give a multiple root, which rounding scatters.
        Matrix<double> links = system.Present.PointwiseAbs() + system.Bound(0);
        IEnumerable<Complex> roots = StrongComponents.Of(links.ToArray()).SelectMany(group =>
            new CharacteristicRoots(group.Length == links.RowCount ? system : system.Map(matrix =>
                Matrix<double>.Build.Dense(group.Length, group.Length, (i, j) => matrix[group[i], group[j]])))
                .Find(count));
        return Leading(roots, count);
    }

    /// <summary>The roots that do not decay and the next <paramref name="count"/>, never half of a pair.</summary>
    public static Complex[] Leading(IEnumerable<Complex> roots, int count)
    {
        Complex[] sorted = [.. roots.OrderByDescending(root => root.Real).ThenByDescending(root => root.Imaginary)];
        double least = sorted.Take(sorted.Count(root => root.Real >= 0) + count).LastOrDefault().Real;
        return [.. sorted.Where(root => root.Real >= least)];
    }

    private Complex[] Find(int count)
    {
        if (system.Horizon <= 0)
        {
            return Eigenvalues.Of((system.Present + system.Delayed(_ => 1)).ToArray());
        }

        Matrix<double> bound = system.Bound(0);
        int size = bound.RowCount;
        int[] delayed = [.. Enumerable.Range(0, size).Where(column => bound.Column(column).Maximum() > 0)];
        int most =
            Math.Min((LargestMatrix - size) / delayed.Length, system.IsDistributed ? LargestDistributedDegree : 400);
        most = Math.Max(most, LeastDegree);
        for (int degree = Math.Min(most, LeastDegree + (2 * count)); ; degree = Math.Min(2 * degree, most))
        {
            // A polynomial follows exp(iωs) once it has somewhat more than π points for each wave.
            double resolved = 1.2 * (degree - 8) / system.Horizon;
            bool settlesStability = !MayOscillateFaster(resolved, 0);
            if (!settlesStability && degree < most)
            {
                continue;
            }

            Complex[] roots = Polished(DelayGenerator.Of(system, delayed, degree), resolved, count);
            bool isLast = degree >= Math.Min(most, AmpleDegree);
            if (roots.Length > 0 && (settlesStability || roots[0].Real > 0)
                && (isLast || !MayOscillateFaster(resolved, Math.Min(roots[^1].Real, 0))))
            {
                return roots;
            }

            if (degree == most)
            {
                throw new ArithmeticException(
                    "the characteristic roots cannot be resolved: the model can oscillate too many times within its "
                    + "longest delay, or has too many delayed states; simulate it with 'run' instead");
            }
        }
    }

    private Complex[] Polished(Matrix<double> generator, double resolved, int count)
    {
        var roots = new List<Complex>();
        foreach (Complex guess in Eigenvalues.Of(generator.ToArray())
            .Where(guess => guess.Imaginary >= 0 && guess.Imaginary <= resolved)
            .OrderByDescending(guess => guess.Real))
        {
            if (roots.Count(root => root.Real < 0) >= count)
            {
                break;
            }

            if (Polish(guess) is Complex root)
            {
                roots.AddRange(guess.Imaginary == 0 ? [root.Real] : [root, Complex.Conjugate(root)]);
            }
        }

        return Leading(roots, count);
    }

    // Newton's method on the determinant. A guess that it carries away was an artefact of the discretisation.
    private Complex? Polish(Complex guess)
    {
        Matrix<Complex> identity = Matrix<Complex>.Build.DenseIdentity(undelayed.Length);
        double scale = guess.Magnitude + (1 / system.Horizon);
        Complex root = guess;
        for (int iteration = 0; iteration < 12; iteration++)
        {
            Matrix<Complex> matrix = (root * identity) - system.At(root);
            if (!matrix.ForAll(Complex.IsFinite, Zeros.Include))
            {
                return null;
            }

            Complex step = 1 / matrix.LU().Solve(identity - system.SlopeAt(root)).Trace();
            root -= Complex.IsFinite(step) ? step : 0;
            if ((root - guess).Magnitude > 1e-2 * scale)
            {
                return null;
            }

            if (!(step.Magnitude > 1e-11 * scale))
            {
                break;
            }
        }

        return root;
    }

    // At a root, the loop through the delayed terms has a gain of at least 1. Away from the undelayed eigenvalues
    // that gain is largest on the edge of a region, so it is sampled along Re λ = growth above the frequency.
    private bool MayOscillateFaster(double frequency, double growth)
    {
        Matrix<double> bound = system.Bound(growth);
        double top = (system.Present.PointwiseAbs() + bound).InfinityNorm();
        if (!double.IsFinite(top) || undelayed.Any(pole => pole.Real >= growth && pole.Imaginary >= frequency))
        {
            return true;
        }

        Matrix<Complex> present = system.Present.ToComplex();
        Matrix<Complex> identity = Matrix<Complex>.Build.DenseIdentity(undelayed.Length);
        return Enumerable.Range(0, 200).Select(k => frequency * Math.Pow(1.25, k)).TakeWhile(omega => omega <= top)
            .Concat(undelayed.Select(pole => pole.Imaginary).Where(omega => omega > frequency))
            .Select(omega => ((new Complex(growth, omega) * identity) - present).Inverse())
            .Any(inverse => !Contraction.Holds(inverse.Map(entry => entry.Magnitude, Zeros.Include) * bound));
    }
}
