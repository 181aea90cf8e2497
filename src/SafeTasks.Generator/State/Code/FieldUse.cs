using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>What the code of a class does with one of its members, while an object is made and afterwards.</summary>
internal sealed class FieldUse(StateMember member, ClassCode code)
{
    private readonly MemberName _field = member.Field;

    /// <summary>Whether a constructor gives it more than a default or an empty collection.</summary>
    public bool IsFilledWhenMade => WhileMade.Any(AddsIn)
        || WhileMade.SelectMany(StoresIn).SelectMany(store => code.Sources(store.Value)).Any(source => !IsEmpty(source));

    /// <summary>Whether a constructor does more to it than to run its initializer.</summary>
    public bool IsChangedWhenMade => WhileMade.Any(routine => AddsIn(routine) || StoresIn(routine).Any(store => !store.IsInitializer));

    /// <summary>Whether a constructor or an initializer gives it anything but its type's default.</summary>
    public bool IsSetWhenMade => WhileMade.SelectMany(StoresIn).SelectMany(store => code.Sources(store.Value))
        .Any(source => source is not { Kind: ValueKind.Constant, Number: 0 });

    public bool IsAssignedLater => code.AfterConstruction().Any(routine => StoresIn(routine).Any() && !IsInitSetter(routine));

    public bool GrowsLater => code.AfterConstruction().Any(AddsIn);

    public bool ShrinksLater => code.AfterConstruction().Any(routine => Calls(routine, CollectionMethods.Removing));

    /// <summary>Whether others can reach the collection that it holds, as one that can be changed.</summary>
    public bool IsHandedOut =>
        member.Owner.GetMembers().Any(other => other.DeclaredAccessibility == Accessibility.Public && HandsOut(other));

    private HashSet<Routine> WhileMade => code.Reach(code.Constructors);

    public static bool Adds(Value call) =>
        call.Member is { } callee && callee.IsIn("System.Collections") && CollectionMethods.Adding.Contains(callee.Name);

    public bool IsFilledBy(IEnumerable<Routine> routines) =>
        code.Reach(routines).Any(routine => StoresIn(routine).Any() || AddsIn(routine));

    /// <summary>Whether the constructor makes it from the object itself, or from an argument that also goes into another field.</summary>
    public bool IsTiedToOthersBy(Routine constructor)
    {
        var run = code.Within([constructor]);
        var given = run.StoresTo(_field).Select(found => found.Store.Value)
            .Concat(run.Routines.SelectMany(routine => run.CallsOn(_field, routine)).SelectMany(call => call.Inputs));
        var others = run.Routines.SelectMany(routine => routine.Body.Stores).Where(store => store.Field != _field)
            .SelectMany(store => run.Influences(store.Value)).Where(value => value.Owner is { Name.IsConstructor: true });
        return given.SelectMany(run.Influences).Intersect(others.Append(Value.This)).Any();
    }

    private static bool IsChangeable(ITypeSymbol type) => type.IsOrInherits("System.Collections.Generic.ICollection")
        && type.ContainingNamespace?.Name is not ("Immutable" or "Frozen")
        && !type.IsOrInherits("System.Collections.ObjectModel.ReadOnlyCollection");

    private bool HandsOut(ISymbol other) => other.IsSameAs(member.Symbol)
        ? IsChangeable(member.Type)
        : other is IPropertySymbol property && IsChangeable(property.Type) && code.Returns(property.GetMethod, _field);

    private bool IsEmpty(Value value) => value switch
    {
        { Kind: ValueKind.Constant, Number: 0 } or { Kind: ValueKind.Computed, Inputs: [] } => true,
        { Kind: ValueKind.Call, Inputs: [], Member: { } maker } when maker.IsIn("System.Collections") || maker.Type == "System.Array" =>
            !code.Steps.Any(call => Adds(call) && call.Receiver is { } receiver && code.Sources(receiver).Contains(value)),
        _ => false,
    };

    private bool IsInitSetter(Routine routine) =>
        member.Symbol is IPropertySymbol { SetMethod: { IsInitOnly: true } setter } && routine.Is(setter);

    private IEnumerable<Store> StoresIn(Routine routine) => routine.Body.Stores.Where(store => store.Field == _field);

    private bool AddsIn(Routine routine) => Calls(routine, CollectionMethods.Adding);

    private bool Calls(Routine routine, HashSet<string> methods) =>
        code.CallsOn(_field, routine).Any(call => call.Member!.IsIn("System") && methods.Contains(call.Member.Name));
}
