using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Members whose bodies cannot be seen. What they do is judged from their signatures and from the tables in Library.</summary>
internal sealed class LibraryCallWalker(BodyWalker walker)
{
    private EffectLog Log => walker.Log;

    public Origins Invoke(Call call, ContentFlow flow)
    {
        var method = call.Method;
        NoteMachineDependence(method, call.Operation!, (call.ArgumentAt(0) ?? call.Receiver) is { } hashed ? call.TypeOf(hashed) : null);
        NoteComparison(call, flow);
        if (Containers.ViewedBy(call) is { } viewed)
            return viewed.Value;

        if (call.Receiver is { } receiver)
            Pass(receiver, call, flow);
        foreach (var argument in call.Arguments)
            Pass(argument, call, flow);

        NoteBoundStatics(call);
        if (method.ReturnsByRef)
            return call.Subject?.Value.Location(Step.Element) ?? Origins.None;

        // Outside the framework, a method from T to T may well be a deep copy.
        if (!method.IsInFramework())
            return Origins.None;

        var type = method.MethodKind == MethodKind.Constructor
            ? method.ContainingType.OriginalDefinition
            : method.OriginalDefinition.ReturnType;
        return call.Subject?.Value.Sources is { Count: > 0 } sources && Containers.KeepsEachElement(method, type)
            ? flow.ValueOf(type) + sources.HeldAt(Step.Source)
            : flow.ValueOf(type);
    }

    public Origins ReadProperty(IPropertyReferenceOperation use, Origins owner)
    {
        var property = use.Property;
        foreach (var argument in use.Arguments)
        {
            var key = walker.Visit(argument.Value);
            if (key.Count > 0 && Comparisons.ByIndexer(use) is { } lookUp)
                walker.Calls.Compare(lookUp, use, owner.Get(Step.Key), key);
        }

        if (owner.Count == 0)
            return owner;

        // A library's property may be computed from whatever its methods change.
        Log.Read(owner.Location(Step.Element), use);
        if (Containers.IsView(property))
            return owner;
        return Containers.IsPartOfCollection(property)
            ? ContentFlow.Through(property, owner)
            : Log.Read(owner, Containers.StepTo(property), use);
    }

    public void NoteMachineDependence(ISymbol member, IOperation site, ITypeSymbol? subjectType)
    {
        if (MachineDependence.Find(member, subjectType) is var (kind, subject))
            NoteUse(new(kind, null, site.Syntax) { Subject = subject }, site);
    }

    /// <summary>Notes an effect that has no target. A hash code counts only as far as it gets from the operation that yields it.</summary>
    public void NoteUse(Effect effect, IOperation? site)
    {
        if (effect.Kind != EffectKind.ReturnHash)
        {
            Log.Note(effect);
            return;
        }

        var reach = walker.IsComparison ? HashReach.Stays : site is null ? HashReach.Leaves : new HashTracer(walker.Source).Follow(site);
        if (reach != HashReach.Stays)
            Log.Note(reach == HashReach.Returned ? effect : effect with { Kind = EffectKind.DependOnMachine });
    }

    private static bool OnlyArranges(IMethodSymbol method) =>
        method.IsInFramework()
        && (method.ContainingNamespace.Name == "Linq"
            || (Containers.IsSequence(method.ContainingType) && method.ContainingType.SpecialType != SpecialType.System_String));

    private void NoteComparison(Call call, ContentFlow flow)
    {
        if (Comparisons.CustomComparerIn(call) is { } compared)
            Log.Note(new(EffectKind.UseComparer, null, call.Site) { Subject = compared });
        else if (Comparisons.ByCall(call, flow) is var (comparison, left, right))
            walker.Calls.Compare(comparison, call.Operation, left, right);
    }

    // A configuration binder sets a class's static properties too.
    private void NoteBoundStatics(Call call)
    {
        var statics = Fillers.TypesBoundBy(call).SelectMany(type => type.GetMembers()).Where(Fillers.IsBindableStatic);
        foreach (var member in statics.Where(member => !member.HasAttribute(KnownTypes.WorkerLocal)))
            Log.Note(new(EffectKind.Write, new(SourceCode.Canonical(member)) { IsPresumed = true }, call.Site));
    }

    private void Pass(Argument argument, Call call, ContentFlow flow)
    {
        // Most calls involve nothing from outside the method.
        if (argument is { Value.Count: 0, Parameter: null or { RefKind: RefKind.None } } && flow.IsEmpty)
            return;

        var declared = call.DeclaredTypeOf(argument);
        if (Containers.IsSequence(declared) || Fillers.IsCache(declared))
            Log.Note(EffectKind.Read, argument.Value.Location(Step.Element), call.Site);
        else if (!call.Method.ContainingType.Is("System.Threading.Monitor"))
            Log.Note(EffectKind.ReadAll, argument.Value, call.Site);

        // In "store.Save([order])", the new collection is only how the object is handed over.
        if (argument.Parameter is not null && Containers.IsSequence(declared) && !OnlyArranges(call.Method))
            Log.Note(EffectKind.ReadAll, argument.Value.Where(origin => origin is { IsDirect: false, IsStatic: false }), call.Site);

        if (Mutators.Changes(call, argument, call.TypeOf(argument)))
        {
            Log.Write(argument.Value.Location(Step.Element), call.Operation!);
            if (argument.Operation is { } collection && flow.ValueOf(declared) is { Count: > 0 } contents)
                walker.Variables.Amend(collection, held => held + contents);
        }
        else if (argument.Value.Count > 0 && Fillers.Find(call, argument) is var (step, change))
        {
            Log.Note(new(EffectKind.Write, null, call.Site) { Change = change }, argument.Value.Location(step).PresumedIf(true));
        }

        if (argument is { Parameter.RefKind: RefKind.Out or RefKind.Ref, Operation: { } variable }
            && !Mutators.OnlyReadsReference(call.Method))
        {
            var value = argument.Value + (call.Method.IsInFramework() ? flow.ValueOf(declared) : Origins.None);
            walker.Assignments.Assign(variable, value, call.Operation!);
        }
    }
}
