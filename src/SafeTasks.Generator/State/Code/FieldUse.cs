using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>What the code of a class does with one of its members, while an object is made and afterwards.</summary>
internal sealed class FieldUse(StateMember member, ClassCode code)
{
    private static readonly string[] Adding =
        ["Add", "AddRange", "AddFirst", "AddLast", "AddOrUpdate", "GetOrAdd", "TryAdd", "Insert", "Enqueue", "Push", "UnionWith", "set_Item"];

    private static readonly string[] Removing =
        ["Clear", "Remove", "RemoveAt", "RemoveAll", "RemoveRange", "RemoveFirst", "TryRemove", "Dequeue", "TryDequeue", "Pop", "TryPop", "TryTake"];

    private readonly Lazy<HashSet<Routine>> _later = new(code.AfterConstruction);

    /// <summary>Whether a constructor gives it more than a default or an empty collection.</summary>
    public bool IsFilledWhenMade => code.Reach(code.Constructors).Any(routine => Calls(routine, Adding) || StoresIn(routine)
        .SelectMany(store => code.Sources(store.Value)).Any(source => !IsEmpty(source)));

    public bool IsAssignedLater => _later.Value.Any(routine => StoresIn(routine).Any() && !IsSetter(routine));

    public bool GrowsLater => _later.Value.Any(routine => Calls(routine, Adding));

    public bool ShrinksLater => _later.Value.Any(routine => Calls(routine, Removing));

    /// <summary>Whether others can reach the collection that it holds, as one that can be changed.</summary>
    public bool IsHandedOut => member.Owner.GetMembers().Where(other => other.DeclaredAccessibility == Accessibility.Public).Any(other =>
        other.IsSameAs(member.Symbol) ? IsChangeable(member.Type)
        : other is IPropertySymbol property && IsChangeable(property.Type) && code.MayBe(code.Find(property.GetMethod)?.Body.Result, member.Field));

    public static bool Adds(Value call) => call.Member is { } callee && callee.IsIn("System.Collections") && Adding.Contains(callee.Name);

    public bool IsFilledBy(IEnumerable<Routine> routines) => code.Reach(routines).Any(routine => StoresIn(routine).Any() || Calls(routine, Adding));

    private static bool IsChangeable(ITypeSymbol type) => type.IsOrInherits("System.Collections.Generic.ICollection")
        && type.ContainingNamespace?.Name is not ("Immutable" or "Frozen") && !type.IsOrInherits("System.Collections.ObjectModel.ReadOnlyCollection");

    private bool IsEmpty(Value value) => value is { Kind: ValueKind.Constant, Number: 0 } or { Kind: ValueKind.Computed, Inputs: [] }
        || (value is { Kind: ValueKind.Call, Inputs: [], Member: { } maker } && (maker.IsIn("System.Collections") || maker.Type == "System.Array")
            && !code.Steps.Any(call => Adds(call) && call.Receiver is { } receiver && code.Sources(receiver).Contains(value)));

    private bool IsSetter(Routine routine) => member.Symbol is IPropertySymbol { SetMethod: { IsInitOnly: true } setter } && routine.Is(setter);

    private IEnumerable<Store> StoresIn(Routine routine) => routine.Body.Stores.Where(store => store.Field == member.Field);

    private bool Calls(Routine routine, string[] methods) => code.CallsOn(member.Field, routine).Any(call => methods.Contains(call.Member!.Name));
}
