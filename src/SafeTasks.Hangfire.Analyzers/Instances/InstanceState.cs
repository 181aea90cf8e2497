using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Instances;

/// <summary>Members of a job's instance that the caller's instance has and the server's will not.</summary>
/// <param name="Type">The class of the instance.</param>
/// <param name="Members">The fields, properties and constructor parameters.</param>
/// <param name="IsCertain">False if the method's source is elsewhere, so that it is not known to read them.</param>
internal sealed record LostState(INamedTypeSymbol Type, IReadOnlyList<ISymbol> Members, bool IsCertain);

/// <summary>Finds the state of a plain call's instance that its job needs. What a container can supply again does not count.</summary>
internal sealed class InstanceState
{
    // ASP.NET Core sets these on the object that handles a request, and on no other.
    private static readonly HashSet<string> RequestHandlers =
    [
        "Microsoft.AspNetCore.Mvc.ControllerBase", "Microsoft.AspNetCore.Mvc.RazorPages.PageModel", "Microsoft.AspNetCore.SignalR.Hub",
    ];

    private static readonly HashSet<string> RequestMembers =
        ["Clients", "Context", "Groups", "HttpContext", "Request", "Response", "RouteData", "Url", "User"];

    private readonly PlainCall _call;
    private readonly IOperation _instance;
    private readonly IOperation _origin;
    private readonly INamedTypeSymbol _type;
    private readonly SourceCode _source;
    private readonly CancellationToken _cancellationToken;

    private InstanceState(PlainCall call, IOperation origin, SourceCode source, CancellationToken cancellationToken)
    {
        _call = call;
        _instance = call.Instance!;
        _origin = origin;
        _type = (INamedTypeSymbol)origin.Type!;
        _source = source;
        _cancellationToken = cancellationToken;
    }

    public static LostState? Lost(PlainCall call, SourceCode source, CancellationToken cancellationToken) =>
        call.Instance is { } instance && OriginOf(instance, source) is { Type: INamedTypeSymbol } origin
            ? new InstanceState(call, origin, source, cancellationToken).Find()
            : null;

    /// <summary>Where the instance came from: through locals, and through a field or property that only its initializer sets.</summary>
    public static IOperation OriginOf(IOperation instance, SourceCode source)
    {
        var origin = instance.ThroughLocals();
        return origin.Referenced() is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { IsReadOnly: true }
            && source.InitialValueOf(origin.Referenced()!) is IObjectCreationOperation creation
                ? creation
                : origin;
    }

    /// <summary>Whether values of the type are data, which no container would supply, as opposed to a service.</summary>
    private bool IsData(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => IsData(array.ElementType),
        INamedTypeSymbol { TypeArguments: [.., var item] } when type.IsOrInherits(KnownTypes.Sequence) => IsData(item) || IsEntity(item),
        INamedTypeSymbol named =>
            (named.IsValueType && !named.Is(KnownTypes.CancellationToken)) || named.SpecialType == SpecialType.System_String
            || named.Is("System.Uri") || named.Is("System.Text.StringBuilder") || (named.IsRecord && IsEntity(named)),
        _ => false,
    };

    // Settings look like data too, but are registered as services.
    private bool IsEntity(ITypeSymbol? type) =>
        type is INamedTypeSymbol { TypeKind: TypeKind.Class } named
        && !named.IsInFramework()
        && named.GetMembers().OfType<IPropertySymbol>().Any(property => property is { IsStatic: false, SetMethod: not null })
        && !named.GetMembers().OfType<IMethodSymbol>().Any(method => method is
        { MethodKind: MethodKind.Ordinary, IsStatic: false, IsOverride: false, IsImplicitlyDeclared: false })
        && !JobReceiver.IsRegistered(named, _source);

    private bool HoldsData(ISymbol member) => IsData(member.ValueType()) || IsEntity(member.ValueType());

    private static bool UsesAny(IOperation value, IEnumerable<ISymbol> parameters) =>
        value.Evaluated().Any(operation => operation is IParameterReferenceOperation use && parameters.Any(use.Parameter.IsSameAs));

    private static bool IsOfRequest(ISymbol member) =>
        RequestMembers.Contains(member.Name) && RequestHandlers.Contains(member.ContainingType.DottedName());

    private MemberUses Uses() => new(_type, _source, _cancellationToken);

    private LostState? Find()
    {
        var job = Uses().InMethod(_call.Job.TargetMethod);
        var setHere = SetByCaller().Concat(SetByCreation()).ToList();
        var read = setHere.Concat(SetElsewhere(job)).Concat(job.Reads.Where(IsOfRequest)).Where(job.Reads.Contains)
            .Where(member => !IsOverwritten(member, job)).Distinct(SymbolEqualityComparer.Default).ToList();
        if (read.Count > 0)
            return new(_type, read, IsCertain: true);

        // A controller's base class has no source either, but it does not read what its subclass sets.
        var mayReadAll = job.IsHandedOn || (job.IsIncomplete && !_source.HasBody(ImplementationOfJob()));
        var unseen = setHere.Where(member => mayReadAll && HoldsData(member) && !job.Replaced.Contains(member))
            .Distinct(SymbolEqualityComparer.Default).ToList();
        return unseen.Count > 0 ? new(_type, unseen, IsCertain: false) : null;
    }

    private IMethodSymbol ImplementationOfJob() =>
        _type.FindImplementationForInterfaceMember(_call.Job.TargetMethod) as IMethodSymbol ?? _call.Job.TargetMethod;

    /// <summary>Whether the job's first mention of the member is to give it a value.</summary>
    private bool IsOverwritten(ISymbol member, MemberUses job)
    {
        if (!job.Replaced.Contains(member))
            return false;

        var first = _source.BodiesOf(SourceCode.Canonical(ImplementationOfJob()), _cancellationToken).SelectMany(body => body.Evaluated())
            .FirstOrDefault(operation => operation.Referenced() is { } used && SourceCode.Canonical(used).IsSameAs(member));
        return first is null
            || (first.Parent is IAssignmentOperation assignment and not ICompoundAssignmentOperation
                && assignment.Target == first
                && !assignment.Value.Evaluated().Any(operation => operation.Referenced().IsSameAs(first.Referenced())));
    }

    /// <summary>What the enqueuing method sets on the instance before the call, by itself or through the instance's methods.</summary>
    private IEnumerable<ISymbol> SetByCaller()
    {
        var root = _call.Api.Ancestors().Last();
        if (root is IConstructorBodyOperation && MemberUses.IsThis(_instance))
            return [];

        var earlier = root.Evaluated()
            .Where(operation => operation.Syntax.Span.End <= _call.Api.Syntax.SpanStart && !IsDeferred(operation));
        var writes = Uses().In(earlier, IsInstance).Writes;
        return writes.Where(write => !IsCache(write.Value) && (HoldsData(write.Member) || IsAssignedByCaller(write.Value, root)))
            .Select(write => write.Member);
    }

    // An earlier job's lambda, for one, does not run here.
    private bool IsDeferred(IOperation operation) =>
        operation.Ancestors().OfType<IAnonymousFunctionOperation>().Any(lambda => !_call.Api.Ancestors().Contains(lambda));

    private static bool IsCache(IOperation value) => value.Parent is ICoalesceAssignmentOperation;

    // A service that is merely added to, such as a database context, is not state that was set.
    private bool IsAssignedByCaller(IOperation value, IOperation root) =>
        ((value.Parent as ISimpleAssignmentOperation)?.Target ?? (value.Parent as IEventAssignmentOperation)?.EventReference)
            is IMemberReferenceOperation target
        && IsInstance(target.Instance)
        && value.Ancestors().Last() == root;

    private bool IsInstance(IOperation? operation) => operation is not null && AreSame(operation.WithoutConversions(), _instance);

    private static bool AreSame(IOperation? left, IOperation? right) => (left, right) switch
    {
        (null, null) => true,
        (IInstanceReferenceOperation, IInstanceReferenceOperation) => MemberUses.IsThis(left) && MemberUses.IsThis(right),
        (IMemberReferenceOperation a, IMemberReferenceOperation b) => a.Member.IsSameAs(b.Member) && AreSame(a.Instance, b.Instance),
        (ILocalReferenceOperation, ILocalReferenceOperation) =>
            left.Referenced().IsSameAs(right.Referenced()) || left.ThroughLocals() == right.ThroughLocals(),
        (IParameterReferenceOperation a, IParameterReferenceOperation b) => a.Parameter.IsSameAs(b.Parameter),
        _ => false,
    };

    /// <summary>What a <c>new</c> in sight sets: with its initializer, and with those of its arguments that are data.</summary>
    private IEnumerable<ISymbol> SetByCreation()
    {
        var initializer = (_origin as IObjectCreationOperation)?.Initializer ?? (_origin as IWithOperation)?.Initializer;
        var set = Uses()
            .In(initializer?.Evaluated() ?? [], use => use is IInstanceReferenceOperation && IsReceiverOf(use, initializer!))
            .Writes.Select(write => write.Member);
        if (_origin is not IObjectCreationOperation { Constructor: { } constructor } creation)
            return set;

        var given = creation.Arguments
            .Where(argument => argument.ArgumentKind != ArgumentKind.DefaultValue && HoldsData(argument.Parameter!))
            .Where(argument => !IsEntity(argument.Parameter!.Type) || !JobReceiver.IsInjected(argument.Value.ThroughLocals()))
            .Select(argument => (ISymbol)argument.Parameter!.OriginalDefinition).ToList();
        return set.Concat(StoredBy(constructor.OriginalDefinition, given, depth: 0));
    }

    private static bool IsReceiverOf(IOperation use, IObjectOrCollectionInitializerOperation initializer) =>
        !MemberUses.IsThis(use) && use.Parent?.Parent?.Parent == initializer;

    private List<ISymbol> StoredBy(IMethodSymbol constructor, List<ISymbol> given, int depth)
    {
        const int LongestChain = 16;
        if (given.Count == 0 || depth > LongestChain)
            return [];

        // A primary constructor's parameter is itself state, and a record's is also a property.
        var stored = given.Concat(given.SelectMany(parameter => constructor.ContainingType.GetMembers(parameter.Name))
            .Where(member => constructor.ContainingType.IsRecord)).ToList();
        if (!_source.HasBody(constructor))
            return stored;

        var operations = _source.BodiesOf(constructor, _cancellationToken).SelectMany(body => body.Evaluated()).ToList();
        stored.AddRange(Uses().In(operations, MemberUses.IsThis).Writes.Where(write => UsesAny(write.Value, given)).Select(w => w.Member));
        foreach (var operation in operations)
        {
            if (operation is IFieldInitializerOperation field && UsesAny(field.Value, given))
                stored.AddRange(field.InitializedFields.Where(HoldsData));
            if (operation is IPropertyInitializerOperation property && UsesAny(property.Value, given))
                stored.AddRange(property.InitializedProperties.Where(HoldsData));
            if (operation is IInvocationOperation { TargetMethod.MethodKind: MethodKind.Constructor } chained)
            {
                var passed = chained.Arguments.Where(argument => UsesAny(argument.Value, given))
                    .Select(argument => (ISymbol)argument.Parameter!.OriginalDefinition);
                stored.AddRange(StoredBy(chained.TargetMethod.OriginalDefinition, [.. passed], depth + 1));
            }
        }

        return stored;
    }

    /// <summary>
    /// For an instance that came from out of sight: the members that have a value only if someone sets them. A service that a container
    /// injected is left alone, since the job gets it from the same container.
    /// </summary>
    private IEnumerable<ISymbol> SetElsewhere(MemberUses job) =>
        _origin is IObjectCreationOperation || JobReceiver.IsInjected(_origin) || !_source.Declares(_type)
            ? []
            : job.Reads.Where(HoldsData).Where(member => IsOpenAndUnset(member) || IsConfigured(member, job) || IsSetByFactory(member));

    private bool IsOpenAndUnset(ISymbol member) =>
        member is IPropertySymbol { SetMethod.DeclaredAccessibility: Accessibility.Public or Accessibility.Internal }
            or IFieldSymbol { IsReadOnly: false, DeclaredAccessibility: Accessibility.Public or Accessibility.Internal }
        && _source.Declares(member)
        && !SourceCode.HasInitializer(member)
        && !member.ContainingType.InstanceConstructors.Where(_source.HasBody)
            .Any(constructor => Uses().InMethod(constructor).Replaced.Contains(member) && constructor.Parameters.All(p => !HoldsData(p)));

    /// <summary>Whether the instance came from a method of this project whose <c>new</c> sets the member.</summary>
    private bool IsSetByFactory(ISymbol member) =>
        _origin is IInvocationOperation { TargetMethod: var factory }
        && _source.HasBody(factory)
        && _source.BodiesOf(SourceCode.Canonical(factory), _cancellationToken).SelectMany(body => body.Evaluated())
            .OfType<IObjectCreationOperation>()
            .Where(creation => creation.Type.IsSameAs(_type))
            .Any(creation => new InstanceState(_call, creation, _source, _cancellationToken).SetByCreation().Any(member.IsSameAs));

    /// <summary>Whether a method of the class stores its own argument in the member, as <c>SetYear</c> or <c>AddLine</c> does.</summary>
    private bool IsConfigured(ISymbol member, MemberUses job) => member.ContainingType.GetMembers().OfType<IMethodSymbol>()
        .Where(method => method is { MethodKind: MethodKind.Ordinary, IsStatic: false, DeclaredAccessibility: not Accessibility.Private })
        .Where(_source.HasBody)
        .Any(method => Uses().InMethod(method).Writes.Any(write => write.Member.IsSameAs(member)
            && (AssignsArgument(method, write.Value) || (!job.Reaches(method) && AddsArgument(method, write.Value)))));

    private static bool AssignsArgument(IMethodSymbol method, IOperation value) =>
        value.Parent is ISimpleAssignmentOperation { Target: IMemberReferenceOperation target }
        && MemberUses.IsThis(target.Instance)
        && method.Parameters.Any(value.WithoutConversions().Referenced().IsSameAs);

    // With a key and a value, it could as well be a cache.
    private static bool AddsArgument(IMethodSymbol method, IOperation value) =>
        value is IInvocationOperation { Arguments: [var item] } && UsesAny(item.Value, method.Parameters);
}
