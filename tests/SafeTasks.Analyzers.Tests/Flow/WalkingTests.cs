using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Flow.Walking;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Analyzers.Tests.Flow;

public class WalkingTests
{
    private static readonly Snippet Code = new("void M(object a, object b, object c) { }");
    private static readonly IReadOnlyList<IParameterSymbol> Parameters = ((IMethodSymbol)Code["M"]).Parameters;
    private static readonly SyntaxNode Site = Code.Bodies[0].Syntax;
    private static readonly Origins A = Origins.Of(new(Parameters[0]));
    private static readonly Origins B = Origins.Of(new(Parameters[1]));

    [Fact]
    public void A_variable_that_every_branch_sets_forgets_its_old_value()
    {
        var variables = new Variables(Code["M"].ContainingType) { This = A };

        variables.OneOf([() => variables.This = B, () => variables.This = Origins.None]);

        Assert.Equal(B, variables.This);
    }

    [Fact]
    public void A_variable_that_one_branch_sets_may_have_either_value()
    {
        var variables = new Variables(Code["M"].ContainingType) { This = A };

        variables.Maybe(() => variables.This = B);

        Assert.Equivalent(new[] { "a", "b" }, variables.This.Select(origin => origin.Name), strict: true);
    }

    [Fact]
    public void A_second_round_of_a_loop_sees_what_the_first_one_left()
    {
        var variables = new Variables(Code["M"].ContainingType) { This = Origins.None };

        variables.Repeat(() =>
        {
            variables[Parameters[2]] = variables.This;
            return variables.This = A;
        });

        Assert.Equal(A, variables[Parameters[2]]);
    }

    [Fact]
    public void An_effect_is_noted_once_and_not_for_a_new_object_that_holds_its_target()
    {
        var log = new EffectLog();

        log.Note(EffectKind.Dispose, A + B.HeldAt(Step.Element), Site);
        log.Note(EffectKind.Dispose, A, Site);

        Assert.Equal("a", Assert.Single(log.Effects).Target.Name);
    }

    [Fact]
    public void A_comparison_is_noted_only_if_the_values_cannot_be_one_object()
    {
        var log = new EffectLog();

        log.Compare(new(EffectKind.Compare, null, Site), A + B, B);
        log.Compare(new(EffectKind.CompareReferences, null, Site), A, B);

        Assert.Equal(EffectKind.CompareReferences, Assert.Single(log.Effects).Kind);
    }

    [Theory]
    [InlineData("int M(string s) => s.GetHashCode() % 8;", "Returned")]
    [InlineData("int M(string s) => Half(s.GetHashCode()); int Half(int x) => x / 2;", "Returned")]
    [InlineData("void M(string s) { var h = s.GetHashCode(); Console.Write(h); }", "Leaves")]
    [InlineData("bool M(string s, [Capture] int hash) => s.GetHashCode() == hash;", "Leaves")]
    [InlineData("bool M(string s, HashSet<int> met) => met.Add(s.GetHashCode());", "Stays")]
    [InlineData("int _hash; void M(string s) => _hash = s.GetHashCode();", "Stays")]
    [InlineData("bool M(string s) { int.TryParse(s, out var n); n = n * 31; return s.GetHashCode() == n; }", "Leaves")]
    [InlineData("bool M(string s) { int n; int.TryParse(s, out n); n = n * 31; return s.GetHashCode() == n; }", "Leaves")]
    public void A_hash_code_is_followed_to_where_it_is_used(string members, string reach)
    {
        var code = new Snippet(members);

        Assert.Equal(reach, new HashTracer(code.Facts.Source).Follow(code.CallTo("GetHashCode")).ToString());
    }
}
