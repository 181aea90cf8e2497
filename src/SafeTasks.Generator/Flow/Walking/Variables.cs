using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>What each variable may be or hold at one point of a method. Where branches meet, it may be what any of them left.</summary>
/// <param name="thisSymbol">The symbol that stands for <c>this</c>.</param>
internal sealed class Variables(ISymbol thisSymbol)
{
    private static readonly ImmutableDictionary<ISymbol, Origins> NoValues =
        ImmutableDictionary.Create<ISymbol, Origins>(SymbolEqualityComparer.Default);

    private ImmutableDictionary<ISymbol, Origins> _values = NoValues;

    // Each nested loop could otherwise double the work.
    private int _repeatsLeft = 128;

    public Origins This
    {
        get => this[thisSymbol];
        set => this[thisSymbol] = value;
    }

    /// <summary>The object that an initializer fills or a pattern tests.</summary>
    public Origins ImplicitReceiver { get; set; } = Origins.None;

    /// <summary>The object before a <c>?.</c>.</summary>
    public Origins ConditionalReceiver { get; set; } = Origins.None;

    public Origins this[ISymbol variable]
    {
        get => _values.TryGetValue(variable, out var value) ? value : Origins.None;
        set => _values = _values.SetItem(variable, value);
    }

    /// <summary>Whether the parameter belongs to a primary constructor that has ended, and so is a hidden field.</summary>
    public bool IsStoredInThis(IParameterSymbol parameter) => !_values.ContainsKey(parameter) && parameter.IsOfPrimaryConstructor();

    /// <summary>Changes what the object holds, if a variable names it.</summary>
    public void Amend(IOperation owner, Func<Origins, Origins> change)
    {
        var named = owner.WithoutConversions();
        if (named is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance })
            This = change(This);
        else if (named is IInstanceReferenceOperation)
            ImplicitReceiver = change(ImplicitReceiver);
        else if (named.Referenced() is (ILocalSymbol or IParameterSymbol) and var variable && _values.ContainsKey(variable))
            this[variable] = change(this[variable]);
    }

    public Origins Maybe(Func<Origins> walk) => OneOf([walk, () => Origins.None]);

    public Origins OneOf(IEnumerable<Func<Origins>> branches)
    {
        var before = _values;
        var after = default(ImmutableDictionary<ISymbol, Origins>);
        var value = Origins.None;
        foreach (var branch in branches)
        {
            _values = before;
            value += branch();
            after = after is null ? _values : Merge(after, _values);
        }

        _values = after ?? before;
        return value;
    }

    /// <summary>Walks a loop's body, and a second time if the first round left something new in the variables.</summary>
    public Origins Repeat(Func<Origins> body)
    {
        var before = _values;
        var value = Maybe(body);
        if (before != _values && before.Any(pair => this[pair.Key].Count != pair.Value.Count) && _repeatsLeft-- > 0)
            value += Maybe(body);
        return value;
    }

    private static ImmutableDictionary<ISymbol, Origins> Merge(
        ImmutableDictionary<ISymbol, Origins> left, ImmutableDictionary<ISymbol, Origins> right)
    {
        if (left == right)
            return left;
        foreach (var pair in right)
            left = left.SetItem(pair.Key, left.TryGetValue(pair.Key, out var known) ? known + pair.Value : pair.Value);
        return left;
    }
}
