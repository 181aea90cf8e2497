using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow;

namespace SafeTasks.Generator.State;

/// <summary>Answers questions about what the code of a class and its base classes does.</summary>
internal sealed class ClassCode(IReadOnlyList<Routine> routines, CodeIndex index)
{
    /// <summary>How many calls deep a value is followed.</summary>
    private const int DeepestCall = 6;

    /// <summary>Their methods hand on a value that they are given.</summary>
    private static readonly string[] Conduits =
    [
        "System.Nullable`1", "System.Threading.Interlocked", "System.Threading.Volatile", "System.Threading.LazyInitializer",
        MemberName.Unsafe,
    ];

    private readonly ILookup<string, Routine> _named = routines.ToLookup(routine => routine.Name.Name);

    private readonly Lazy<ILookup<(string, int), Value>> _calls = new(() =>
        routines.SelectMany(routine => routine.Body.Calls).ToLookup(call => (call.Member!.Name, call.Member.Parameters)));

    private readonly Lazy<ILookup<MemberName, (Routine, Store)>> _stores = new(() =>
        routines.SelectMany(routine => routine.Body.Stores, (routine, store) => (routine, store)).ToLookup(pair => pair.store.Field));

    private HashSet<Routine>? _afterConstruction;

    /// <summary>Those of the class come before those of its base class. Empty if the code cannot be read.</summary>
    public IReadOnlyList<Routine> Routines { get; } = routines;

    public IEnumerable<Value> Steps => Routines.SelectMany(routine => routine.Body.Steps);

    public IEnumerable<Routine> Constructors => Routines.Where(routine => routine.Name.IsConstructor);

    public Routine? Find(IMethodSymbol? method) =>
        method is null ? null : _named[method.MetadataName].FirstOrDefault(routine => routine.Is(method));

    public IEnumerable<Routine> Named(string name) => _named[name];

    public IEnumerable<(Routine In, Store Store)> StoresTo(MemberName field) => _stores.Value[field];

    /// <summary>All that the field may be given.</summary>
    public IEnumerable<Value> SourcesOf(MemberName field) => StoresTo(field).SelectMany(found => Sources(found.Store.Value));

    /// <summary>The operands of each test for equality that the field takes part in.</summary>
    public IEnumerable<IEnumerable<Value>> ComparisonsOf(MemberName field) => Steps
        .Where(step => step.Kind == ValueKind.Comparison || step.Member?.Name is nameof(Equals) or nameof(ReferenceEquals))
        .Select(step => step.Operands)
        .Where(operands => operands.Any(operand => MayBe(operand, field)));

    /// <summary>The routines, and those of this hierarchy that they call.</summary>
    public HashSet<Routine> Reach(IEnumerable<Routine> roots)
    {
        var reached = new HashSet<Routine>(roots);
        var waiting = new Stack<Routine>(reached);
        while (waiting.Count > 0)
        {
            foreach (var callee in waiting.Pop().Body.Calls.SelectMany(Own).Where(reached.Add))
                waiting.Push(callee);
        }

        return reached;
    }

    /// <summary>Only what the routines reach, so that a setter's other callers do not count.</summary>
    public ClassCode Within(IEnumerable<Routine> roots) => new([.. Reach(roots)], index);

    /// <summary>The routines that others can run on an object that has been made.</summary>
    public HashSet<Routine> AfterConstruction() => _afterConstruction ??= Reach(Routines.Where(routine => routine.IsOpenToCalls));

    /// <summary>What the value may be, seen through variables, branches, casts and calls.</summary>
    public List<Value> Sources(Value value) => Trace(value, isThroughComputing: false);

    /// <summary>All that the value may be computed from.</summary>
    public List<Value> Influences(Value value) => Trace(value, isThroughComputing: true);

    public bool MayBe(Value? value, MemberName field) => value is not null && Sources(value).Exists(source => source.Member == field);

    public bool Returns(IMethodSymbol? method, MemberName field) => MayBe(Find(method)?.Body.Result, field);

    /// <summary>The calls of a method of the object that the field holds.</summary>
    public IEnumerable<Value> CallsOn(MemberName field, Routine routine) => routine.Body.Calls.Where(call => MayBe(call.Receiver, field));

    /// <summary>The routines here that a call may run. One on the object itself may run an override.</summary>
    public IEnumerable<Routine> Own(Value call) => _named[call.Member!.Name].Where(routine => Runs(call, routine));

    private static bool Runs(Value call, Routine routine) =>
        routine.Name.Name == call.Member!.Name && routine.Name.Parameters == call.Member.Parameters
        && (routine.Name.Type == call.Member.Type || (call.Receiver == Value.This && !call.Member.IsConstructor));

    private List<Value> Trace(Value start, bool isThroughComputing)
    {
        var found = new List<Value>();
        var seen = new HashSet<(Value, Value?)>();
        var waiting = new Stack<(Value Value, Frame? Frame)>([(start, null)]);
        while (waiting.Count > 0)
        {
            var (value, frame) = waiting.Pop();
            if (!seen.Add((value, frame?.Call)))
                continue;

            var behind = Behind(value, frame);
            if (behind is null || isThroughComputing || (value.Kind == ValueKind.Argument && frame is null))
                found.Add(value);
            if (behind is null && isThroughComputing)
                behind = value.Operands.Select(input => (input, frame));
            foreach (var next in behind ?? [])
                waiting.Push(next);
        }

        return found;
    }

    /// <summary>The values that this one only hands on, or null if it is a value of its own.</summary>
    private IEnumerable<(Value, Frame?)>? Behind(Value value, Frame? frame) => value switch
    {
        { Kind: ValueKind.Either } => value.Inputs.Select(input => (input, frame)),
        { Kind: ValueKind.Argument } when frame is not null => Passed(frame.Call, value).Select(passed => (passed, frame.Outer)),
        { Kind: ValueKind.Argument, Owner: { } owner } => _calls.Value[(owner.Name.Name, owner.Name.Parameters)]
            .Where(call => Runs(call, owner)).SelectMany(call => Passed(call, value)).Select(passed => (passed, frame)),
        { Kind: ValueKind.Call, Member: { } callee } when Conduits.Contains(callee.Type) && callee.Name is not ("Increment" or "Add") =>
            value.Operands.Select(input => (input, frame)),
        { Kind: ValueKind.Call, Member: { IsConstructor: false } callee } when frame?.Depth is not DeepestCall
            && (callee.Name != nameof(GetHashCode) || value.Receiver == Value.This)
            && Own(value).Concat(index.Named(callee)).Distinct().ToList() is [_, ..] callees =>
            callees.Select(routine => (routine.Body.Result, (Frame?)new Frame(value, frame, (frame?.Depth ?? 0) + 1))),
        _ => null,
    };

    private static IEnumerable<Value> Passed(Value call, Value argument) => call.Inputs.Skip((int)argument.Number!).Take(1);

    /// <summary>The call whose result is being followed, so that a shared helper's arguments are those of this call alone.</summary>
    private sealed record Frame(Value Call, Frame? Outer, int Depth);
}
