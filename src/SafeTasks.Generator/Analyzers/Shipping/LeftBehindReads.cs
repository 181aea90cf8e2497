using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;

namespace SafeTasks.Generator.Analyzers.Shipping;

/// <summary>SAFE209: follows a task's calls, through source and IL, to a member of its captures or rows that stays behind.</summary>
internal sealed class LeftBehindReads
{
    public static readonly DiagnosticDescriptor Descriptor = Rule.Warning("SAFE209", "The task reads a member that stays behind",
        "{0} {1}, which {2}. It stays behind, so on a worker the task may give another answer. {3}");

    private readonly ShippingRules _rules;
    private readonly Routine _task;
    private readonly HashSet<Routine> _reached;
    private readonly HashSet<MemberName> _called;

    private LeftBehindReads(IMethodSymbol function, List<ObjectPlan> plans, ShippingRules rules)
    {
        var overrides = new Lazy<ILookup<MemberName, Routine>>(() => OverridesIn(plans, rules));
        _rules = rules;
        _task = rules.Code.Of(function.ContainingType).Find(function) ?? SourceReader.Of(function, rules.Compilation);
        _reached = rules.Code.Reach([_task], out _, call => overrides.Value[call.Member!]);
        _called = [.. _reached.SelectMany(routine => routine.Body.Calls).Select(call => call.Member!)];
    }

    /// <param name="function">The task's code.</param>
    /// <param name="shipped">The plans of what it is given.</param>
    /// <param name="title">How a message begins.</param>
    /// <param name="at">Where to report.</param>
    /// <param name="rules">The rules of its compilation.</param>
    public static Diagnostic? Find(IMethodSymbol function, IEnumerable<TypePlan> shipped, string title, Location at, ShippingRules rules)
    {
        var plans = shipped.Where(plan => TypeChecker.FindObstacle(plan, rules) is null)
            .SelectMany(plan => rules.Identity.ReachedFrom(plan).Prepend(plan)).OfType<ObjectPlan>().Distinct().ToList();

        // Raising an event on the worker's copy is meant to reach none of the driver's subscribers.
        var behind = plans.SelectMany(plan => plan.Unsent).Where(member => member is { IsMissing: true, State.Symbol: not IEventSymbol })
            .GroupBy(member => member.State.Field, (_, same) => same.First()).ToList();
        if (behind.Count == 0)
            return null;

        var reads = new LeftBehindReads(function, plans, rules);
        if (behind.Where(reads.IsRead).Union(behind.Where(reads.IsHandedOn)).ToList() is not [var first, ..] read)
            return null;

        var advice = "Capture what the task needs of it as a value of its own, or make it on the worker"
            + (first.State.IsInSource ? ": as a [Resource], or on first use." : ". If it is data, give the type a formatter.")
            + (read.Count == 1 ? "" : $" This also concerns {string.Join(", ", read.Skip(1).Select(NameOf))}.");
        var subject = (reads.IsRead(first) ? "reads " : "calls code that may read ") + NameOf(first);
        return Diagnostic.Create(Descriptor, at, title, subject, first.Reason, advice);
    }

    /// <summary>The plans of a task's captures and rows.</summary>
    public static IEnumerable<TypePlan> GivenTo(ParsedTask task) =>
        task.Captures.All.Select(task.PlanFor).Concat(task.Signature.Input is { } rows ? [task.Rules.PlanFor(rows)] : []);

    private static string NameOf(MemberPlan member) => $"{member.State.Owner.Name}.{member.State.Name}";

    // A call through an interface or a base class may run the method of any type that ships.
    private static ILookup<MemberName, Routine> OverridesIn(List<ObjectPlan> plans, ShippingRules rules) => (
        from plan in plans
        from contract in plan.Type.SelfAndBases().Skip(1).Concat(plan.Type.AllInterfaces)
        where !rules.Origins.IsFramework(contract)
        from routine in rules.Code.Of((INamedTypeSymbol)plan.Type).Routines
        where routine.IsOpenToCalls
        let name = routine.Name with { Type = RuntimeNames.Of(contract.OriginalDefinition), Name = routine.Name.Name.Split('.')[^1] }
        select (name, routine)).ToLookup(found => found.name, found => found.routine);

    // Nobody can see the code behind a client's interface. If the project sets a package's option, it is for that code to read.
    private bool IsHandedOn(MemberPlan member) =>
        member.State is { IsInSource: false, IsIgnored: false, IsClosedToOthers: false, Privacy: Privacy.None } state
        && _called.Any(callee => _rules.Code.Find(callee.Type)?.GetMembers(callee.Name).OfType<IMethodSymbol>().Any(method =>
            method.IsAbstract && method.Parameters.SelectMany(parameter => parameter.Type.Parts()).Any(state.Owner.IsSameAs)) == true)
        && _rules.Compilation.SyntaxTrees.Any(tree => Assigns(tree, state.Symbol));

    private bool Assigns(SyntaxTree tree, ISymbol member) => !_rules.Origins.IsGenerated(tree)
        && SourceConstructions.NamesIn(tree, member.Name).Any()
        && tree.GetRoot().DescendantNodes().OfType<AssignmentExpressionSyntax>().Any(set => set.Left.GetLastToken().ValueText == member.Name
            && member.IsSameAs(_rules.Compilation.GetSemanticModel(tree).GetSymbolInfo(set.Left).Symbol));

    private bool IsRead(MemberPlan member)
    {
        var field = member.State.Field;
        var code = _rules.Code.Of(member.State.Owner);

        // Code that assigns it fills it on the worker, as a cache is filled on first use. A counter is only stepped on.
        var stores = _reached.Where(routine => !routine.Name.IsConstructor).SelectMany(routine => routine.Body.Stores);
        if (stores.Any(store => store.Field == field && !code.Sources(store.Value).Exists(IsStep)))
            return false;

        // What a getter hands out is judged where it is used.
        var getters = _reached.Where(routine => routine != _task && routine.Body.Loads(field) && code.MayBe(routine.Body.Result, field))
            .Select(routine => routine.Name).Where(_called.Contains).ToList();
        return _reached.Where(routine => !routine.Name.IsConstructor && !getters.Contains(routine.Name)).Any(Reads);

        bool IsStep(Value value) => value.Kind == ValueKind.Computed && value.Inputs.Exists(input => code.MayBe(input, field));

        bool Reads(Routine routine)
        {
            var uses = routine.Body.Steps.Count(step => step.Member == field || getters.Contains(step.Member!));
            if (uses == 0)
                return false;

            var writes = code.CallsOn(field, routine).Where(call => FieldUse.Adds(call) || call.Member!.Name == "Clear").ToList();
            return uses > writes.Count && !writes.Exists(IsKeyed);
        }
    }

    // A method that looks a key up and also stores under one keeps a memo, which may as well start empty.
    private static bool IsKeyed(Value write) => write is { Inputs.Count: > 1, Member.Name: not ("Insert" or "InsertRange") };
}
