using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Puts the <see cref="Summary"/> of the project's own method or initializer in the terms of its caller.</summary>
internal sealed class CalleeEffects(BodyWalker walker, Func<ISymbol, Summary> summaryOf)
{
    public HashSet<ISymbol> All { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Notes what the call does, and gives its result.</summary>
    public Origins Apply(Call call)
    {
        var summary = SummaryOf(call.Method);
        foreach (var effect in summary.DistinctEffects.Where(effect => !call.IsPresumed || IsAboutState(effect)))
            Apply(effect, call);

        foreach (var argument in call.Arguments)
        {
            if (argument is { Parameter.RefKind: RefKind.Out, Operation: { } variable })
                walker.Assignments.Remember(variable, OutputFor(argument, call));
            else if (argument.Parameter?.Type.TypeKind == TypeKind.Delegate)
                walker.Functions.NoteCallback(argument, OutputFor(argument, call));
        }

        return Origins.Union(summary.Returns.Select(
            origin => call.Method.ReturnsByRef && !origin.IsStatic ? ResolveLocation(origin, call) : call.Resolve(origin)));
    }

    /// <summary>Notes what using a static runs of its initializer, and gives the other statics that it was set to.</summary>
    public Origins ApplyInitializer(ISymbol member, SyntaxNode site)
    {
        // An initializer's lambdas run later, when a task uses them. What a Lazy writes is still initialization.
        var initializer = SummaryOf(member);
        var type = member.ValueType()!;
        var isLazy = type.Is("System.Lazy");
        if (isLazy || type.HoldsDelegates())
        {
            foreach (var effect in initializer.DistinctEffects.Where(effect => !isLazy || effect.IsRead))
                ApplyUnbound(effect.SeenThrough(member, site), null);
        }

        return initializer.Returns.Map(origin => origin is { IsDirect: true, IsStatic: true } ? origin.SeenThrough(member, site) : null);
    }

    /// <summary>The value of an <c>out</c> argument, or a tuple of what a delegate argument is called with.</summary>
    public Origins OutputFor(Argument argument, Call call) =>
        walker.Source.HasBody(call.Method) && SummaryOf(call.Method).Outputs.TryGetValue(argument.Parameter?.Ordinal ?? -1, out var output)
            ? Origins.Union(output.Select(call.Resolve))
            : Origins.None;

    // A service is there to use the worker's clock, environment and connections.
    private static bool IsAboutState(Effect effect) =>
        effect.IsRead || effect.Kind is EffectKind.Write or EffectKind.Dispatch or EffectKind.StartTasks;

    private Summary SummaryOf(ISymbol code)
    {
        code = SourceCode.Canonical(code);
        All.Add(code);
        return summaryOf(code);
    }

    private void Apply(Effect effect, Call call)
    {
        if (effect.Target is not { IsStatic: false } target)
        {
            if (call.IsPresumed && effect.Target is { } shared)
                effect = effect with { Target = shared with { IsPresumed = true } };
            ApplyUnbound(effect.SeenThrough(call.Method, call.Site), call.Operation);
            return;
        }

        if (effect.Kind == EffectKind.Dispatch)
        {
            if (call.ArgumentFor(target) is { } receiver)
                walker.Overrides.Resume((IMethodSymbol)effect.Subject!, receiver, call.Site);
            return;
        }

        var targets = effect.Kind switch
        {
            EffectKind.Connect => call.Resolve(target).Sources,
            EffectKind.Write => ResolveLocation(target, call),
            EffectKind.Read when target.StepsToOwner is not null => ResolveLocation(target, call),
            _ => call.Resolve(target),
        };
        if (targets.Count == 0)
            return;

        var here = effect.SeenThrough(call.Method, call.Site);
        if (effect.Other is { } other)
            walker.Calls.Compare(here, call.Operation, targets, call.Resolve(other));
        else
            walker.Log.Note(here, targets);
    }

    /// <summary>Takes over an effect that does not depend on the callee's arguments.</summary>
    private void ApplyUnbound(Effect effect, IOperation? site)
    {
        if (effect.Target is { IsStatic: true } target)
            walker.Log.Note(effect with { Target = target with { Site = effect.Site, Via = effect.Via } });
        else if (effect is { Kind: EffectKind.Connect, Target: null })
            walker.Loops.NoteConnection(effect, site);
        else if (effect.Target is null)
            walker.LibraryCalls.NoteUse(effect, site);
    }

    private Origins ResolveLocation(Origin location, Call call)
    {
        if (call.ArgumentFor(location) is not { } argument)
            return Origins.None;

        // A callee that gets a struct or a variable by value changes only its own copy.
        var steps = location.Path.Steps;
        var stepsToOwner = location.StepsToOwner;
        var owner = argument.Value;
        if (stepsToOwner is null)
        {
            owner = argument is { Operation: { } variable, Parameter: null or { RefKind: not RefKind.None } }
                ? walker.Locations.OfStruct(variable)
                : Origins.None;
        }

        for (var i = 0; i < steps.Length && owner.Count > 0; i++)
            owner = i < stepsToOwner ? owner.Get(steps[i]) : owner.Location(steps[i]);
        return owner.Direct.PresumedIf(call.IsPresumed || location.IsPresumed);
    }
}
