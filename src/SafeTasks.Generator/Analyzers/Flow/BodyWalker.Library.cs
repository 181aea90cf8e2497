using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

// Calls to methods whose bodies cannot be seen. What they do is judged from their signatures and from the tables in Library/.
internal sealed partial class BodyWalker
{
    /// <summary>A hash code that only speeds up a comparison never leaves the process.</summary>
    private bool IsComparison =>
        _code.Name is "Equals" or WellKnownMemberNames.EqualityOperatorName or WellKnownMemberNames.InequalityOperatorName;

    private Origins CallLibrary(Call call, ContentFlow flow, IOperation site)
    {
        var method = call.Method;
        NoteMachineDependence(method, call.Site, (call.ArgumentAt(0) ?? call.Receiver) is { } hashed ? TypeOf(hashed, method) : null);
        if (Containers.ViewedBy(call) is { } viewed)
            return viewed.Value;

        foreach (var argument in call.Receiver is null ? call.Arguments : call.Arguments.Insert(0, call.Receiver))
            PassToLibrary(call, argument, flow, site);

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

    private static ITypeSymbol TypeOf(Argument argument, IMethodSymbol method) =>
        argument.Operation?.WithoutConversions().Type ?? argument.Parameter?.Type ?? method.ContainingType;

    private void PassToLibrary(Call call, Argument argument, ContentFlow flow, IOperation site)
    {
        // Most calls involve nothing from outside the method.
        if (argument is { Value.Count: 0, Parameter: null or { RefKind: RefKind.None } } && flow.IsEmpty)
            return;

        var declared = call.DeclaredTypeOf(argument);
        if (Containers.IsSequence(declared))
            Note(EffectKind.Read, argument.Value.Location(Step.Element), call.Site);
        else if (!call.Method.ContainingType.Is("System.Threading.Monitor"))
            Note(EffectKind.ReadAll, argument.Value, call.Site);

        if (Mutators.Changes(call, argument, TypeOf(argument, call.Method)))
        {
            Note(EffectKind.Write, argument.Value.Location(Step.Element), call.Site);
            if (argument.Operation is { } collection && flow.ValueOf(declared) is { Count: > 0 } contents)
                Amend(collection, held => held + contents);
        }

        if (argument is { Parameter.RefKind: RefKind.Out or RefKind.Ref, Operation: { } variable }
            && !Mutators.OnlyReadsReference(call.Method))
        {
            var value = argument.Value + (call.Method.IsInFramework() ? flow.ValueOf(declared) : Origins.None);
            var isLazy = call.Method.ContainingType.Is("System.Threading.LazyInitializer");
            WhileUnfilled(isLazy ? variable : null, () => Assign(variable, value, site));
        }
    }

    private void NoteMachineDependence(ISymbol member, SyntaxNode site, ITypeSymbol? subjectType)
    {
        if (!IsComparison && MachineDependence.Find(member, subjectType) is var (kind, subject))
            Note(new(kind, null, site) { Subject = subject });
    }
}
