using CsCheck;
using ModelLang.Symbolic.Algebra;
using ModelLang.Tests;

namespace ModelLang.Symbolic.Tests.Algebra;

public class PolynomialTests
{
    private readonly Budget budget = new(long.MaxValue);

    [Fact]
    public void Division_undoes_multiplication() => Gen.Select(Any(2), Any(2)).Check(
        300,
        sample =>
        {
            var (a, b) = sample;
            Assert.Equal(a, (a * b).Over(b));
            Assert.True(b.IsConstant || ((a * b) + Polynomial.Constant(budget, 1)).Over(b) is null);
        });

    [Fact]
    public void A_gcd_divides_both_and_holds_every_common_factor() => Gen.Select(Any(2), Any(2), Any(2)).Check(
        200,
        sample =>
        {
            var (a, b, common) = sample;
            Polynomial gcd = Gcd.Of(a * common, b * common);
            Assert.NotNull((a * common).Over(gcd));
            Assert.NotNull((b * common).Over(gcd));
            Assert.NotNull(gcd.Over(common));
        });

    [Fact]
    public void Factors_multiply_back() => Any(2).Array[1, 3].Check(
        200,
        parts =>
        {
            Polynomial product = parts.Aggregate((a, b) => a * b);
            Polynomial whole = Polynomial.Constant(budget, product.Content.Coefficient);
            Assert.Equal(product, new Factoring().Of(product).Aggregate(whole, (a, b) => a * b));
        });

    [Fact]
    public void A_product_of_multilinear_polynomials_splits_completely() => Any(1).Array[1, 3].Check(
        200,
        parts => Assert.All(
            new Factoring().Of(parts.Aggregate((a, b) => a * b)),
            factor => Assert.Contains(parts, part => part.Over(factor) is not null)));

    private Gen<Polynomial> Any(int degree) => Gen.Select(Gen.Int[-3, 3], Gen.Int[0, degree].Array[3]).Array[1, 4]
        .Select(terms => Polynomial.Of(budget, terms.Select(term => new Term(
            new Monomial(
                [.. term.Item2.Select((exponent, x) => new Power(x, exponent)).Where(power => power.Exponent > 0)]),
            term.Item1))))
        .Where(polynomial => !polynomial.IsZero);
}
