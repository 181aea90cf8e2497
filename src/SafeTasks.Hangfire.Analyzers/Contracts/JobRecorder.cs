using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers.Json;
using SafeTasks.Hangfire.Analyzers.Wrappers;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>A job that the code makes now.</summary>
/// <param name="Job">What is stored.</param>
/// <param name="Location">The call in the lambda.</param>
/// <param name="UsesGeneratedCode">Whether an update may see it differently, since generators do not see each other's output.</param>
internal sealed record CurrentJob(StoredJob Job, Location Location, bool UsesGeneratedCode);

/// <summary>Works out what Hangfire stores for plain calls.</summary>
internal sealed class JobRecorder
{
    private readonly SourceCode _source;
    private readonly JsonRules _rules;
    private readonly JobCheck _check;
    private readonly Subtypes _subtypes;
    private readonly Callers _callers;

    public JobRecorder(Compilation compilation, JsonRules rules, JobCheck check)
    {
        (_rules, _check) = (rules, check);
        _source = CompilationFacts.Of(compilation).Source;
        _subtypes = WrapperIndex.Of(compilation).Subtypes;
        _callers = new(compilation, _subtypes);
    }

    public List<CurrentJob> All(CancellationToken cancellationToken) =>
    [
        .. from tree in _source.Trees
           from node in tree.GetRoot(cancellationToken).DescendantNodes().Where(PlainCall.MayBe)
           from call in PlainCall.In(_source.ModelOf(tree).GetOperation(node, cancellationToken))
           from job in Of(call)
           select job,
    ];

    /// <summary>A job for each class that the call may name. One that cannot load even today has nothing to protect.</summary>
    public IEnumerable<CurrentJob> Of(PlainCall call)
    {
        var method = call.Job.TargetMethod;
        var declared = call.NamedType ?? call.Instance?.Type ?? method.ContainingType;
        return from types in _callers.Close([declared, .. method.Parameters.Select(parameter => parameter.Type)])
               from owner in OwnersOf(call, types[0])
               let current = Describe(call, owner.Type, owner.IsStandIn, types)
               where _check.Faults(current.Job).Count == 0
               select current;
    }

    // Without a T, Hangfire stores the class that the object has at run time.
    private IEnumerable<(ITypeSymbol Type, bool IsStandIn)> OwnersOf(PlainCall call, ITypeSymbol declared)
    {
        if (declared is ITypeParameterSymbol)
            return [(call.Job.TargetMethod.ContainingType, true)];
        if (call.NamedType is not null || call.Instance is null)
            return [(declared, false)];

        return _callers.ClassesOf(call.Instance, declared) is [_, ..] classes
            ? classes.Select(type => ((ITypeSymbol)type, false))
            : [(declared, true)];
    }

    private CurrentJob Describe(PlainCall call, ITypeSymbol owner, bool isStandIn, ITypeSymbol[] types)
    {
        var shapes = new JsonShapes(_rules, _subtypes);
        StoredArgument Describe(IArgumentOperation argument)
        {
            var type = types[argument.Parameter!.Ordinal + 1];
            var value = HangfireTypes.IsSupplied(type)
                ? JsonShapes.Unknown
                : shapes.Describe(type, default, () => _callers.ClassesOf(argument.Value, type));
            return new(argument.Parameter.Name, StoredTypes.NameOf(type), value);
        }

        var id = $"{owner.DottedName()}.{call.Job.TargetMethod.Name}";
        var arguments = call.Job.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(Describe).ToList();
        var isGenerated = shapes.Types.Append(owner).SelectMany(type => type.SelfAndBases()).SelectMany(type => type.Locations)
            .Append(call.Job.Syntax.GetLocation())
            .Any(location => location.SourceTree is { } tree && _source.IsGenerated(tree));
        return new(new(id, StoredTypes.NameOf(owner), isStandIn, arguments, shapes.Parts), call.Job.Syntax.GetLocation(), isGenerated);
    }
}
