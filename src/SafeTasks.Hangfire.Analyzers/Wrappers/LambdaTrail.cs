using Microsoft.CodeAnalysis;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Wrappers;

/// <summary>Follows one lambda from a parameter, through calls and fields, to see whether it reaches Hangfire as it is.</summary>
internal sealed class LambdaTrail(WrapperIndex index)
{
    private const int MostPlaces = 500;

    private readonly HashSet<object> _seen = [];
    private readonly Queue<Action> _waiting = new();
    private JobUse _use;

    public JobUse Follow(IMethodSymbol method, int position)
    {
        Reach(HangfireTypes.UseBy(method.ContainingType.DottedName()));
        if (_use == JobUse.None)
            Enter(method, position);
        while (_waiting.Count > 0)
            _waiting.Dequeue()();
        return _use;
    }

    public static JobUse DeclaredUse(IMethodSymbol method) =>
        (method.FindAttribute(HangfireTypes.Wrapper) ?? method.ContainingType.FindAttribute(HangfireTypes.Wrapper)) is not { } mark
            ? JobUse.None
            : mark.NamedArguments.Any(argument => argument is { Key: "MayRecur", Value.Value: false }) ? JobUse.Once : JobUse.MayRecur;

    /// <summary>Whether the <c>Job</c> that a call makes is given to Hangfire's client, and to nothing else.</summary>
    private static bool GoesOnlyToClient(Value made, Body body)
    {
        bool Holds(Value value) => Behind(value, []).Contains(made);

        var takers = body.Calls.Where(call => call.Inputs.Exists(Holds)).ToList();
        return takers.Count > 0
            && takers.TrueForAll(call => HangfireTypes.IsClient(call.Member!.Type))
            && !Holds(body.Result)
            && !body.Stores.Exists(store => Holds(store.Value));
    }

    private static HashSet<Value> Behind(Value value, HashSet<Value> found)
    {
        if (found.Add(value) && value.Kind == ValueKind.Either)
            value.Inputs.ForEach(input => Behind(input, found));
        return found;
    }

    private void Reach(JobUse use) => _use = use > _use ? use : _use;

    private void Later(object place, Action step)
    {
        if (_seen.Count < MostPlaces && _seen.Add(place))
            _waiting.Enqueue(step);
    }

    private void Enter(IMethodSymbol method, int position)
    {
        Reach(DeclaredUse(method));
        foreach (var routine in index.OverridesOf(method).Prepend(method).Select(index.RoutineOf).OfType<Routine>())
            Enter(routine, position);

        // The code of a compiled extension block is in static methods beside it, which take the receiver first.
        if (method.ContainingType is { CanBeReferencedByName: false, ContainingType: { } outer })
        {
            var shift = method.IsStatic ? 0 : 1;
            Enter(new MemberName(RuntimeNames.Of(outer), method.Name, method.Parameters.Length + shift), position + shift);
        }
    }

    private void Enter(MemberName callee, int position)
    {
        if (index.Code.Find(callee.Type) is not { } type || type.IsInFramework())
            return;

        var methods = type.GetTypeMembers().Prepend(type).SelectMany(part => part.GetMembers(callee.Name)).OfType<IMethodSymbol>()
            .Where(method => MemberName.Of(method) == callee);
        foreach (var method in methods)
            Later((method, position), () => Enter(method, position));

        // The private methods of a compiled class have no symbols.
        foreach (var routine in index.Code.Named(callee))
            Enter(routine, position);
    }

    private void Enter(Routine routine, int position) => Later((routine, position), () => Search(
        routine.Name.Type,
        code => code.Routines.Where(other => IlModule.IsCompilers(other.Name.Type + other.Name.Name)).Prepend(routine),
        source => source.Owner == routine && source.Number == position));

    private void EnterField(MemberName field) =>
        Later(field, () => Search(field.Type, code => code.Routines, source => source.Kind == ValueKind.Load && source.Member == field));

    private void Search(string type, Func<ClassCode, IEnumerable<Routine>> routines, Predicate<Value> isLambda)
    {
        if (index.Code.Find(type) is not { } owner)
            return;

        var code = index.Code.Of(owner);
        bool Holds(Value value) => code.Sources(value).Exists(isLambda);

        foreach (var body in routines(code).Select(routine => routine.Body))
        {
            foreach (var store in body.Stores.Where(store => Holds(store.Value)))
                EnterField(store.Field);
            foreach (var call in body.Calls)
            {
                foreach (var position in Enumerable.Range(0, call.Inputs.Count).Where(position => Holds(call.Inputs[position])))
                    Pass(call, position, body);
            }
        }
    }

    private void Pass(Value call, int position, Body body)
    {
        var callee = call.Member!;
        if (callee.Type == HangfireTypes.Job && GoesOnlyToClient(call, body))
            Reach(JobUse.Once);
        else if (HangfireTypes.UseBy(callee.Type) is not JobUse.None and var use)
            Reach(use);
        else
            Enter(callee, position);
    }
}
