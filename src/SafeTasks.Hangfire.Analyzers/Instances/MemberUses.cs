using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Instances;

/// <summary>
/// Which of an object's fields, auto-properties and primary constructor parameters some code reads and changes, following its calls
/// on that object.
/// </summary>
internal sealed class MemberUses(INamedTypeSymbol type, SourceCode source, CancellationToken cancellationToken)
{
    private readonly HashSet<ISymbol> _followed = new(SymbolEqualityComparer.Default);
    private readonly Queue<IMethodSymbol> _pending = new();

    public HashSet<ISymbol> Reads { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Each member that is assigned or added to, with the operation that gives the new value.</summary>
    public List<(ISymbol Member, IOperation Value)> Writes { get; } = [];

    /// <summary>The members that the code gives a whole new value, so that it may not care what they held.</summary>
    public HashSet<ISymbol> Replaced { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Whether some method on the way has no source here, and so may read anything.</summary>
    public bool IsIncomplete { get; private set; }

    /// <summary>Whether the object is given to other code, such as a serializer or a template, which may read anything.</summary>
    public bool IsHandedOn { get; private set; }

    public static bool IsThis(IOperation? operation) =>
        operation?.WithoutConversions() is IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance };

    public bool Reaches(IMethodSymbol method) => _followed.Contains(SourceCode.Canonical(method));

    /// <summary>Notes what a method of the object does.</summary>
    public MemberUses InMethod(IMethodSymbol method)
    {
        Follow(method);
        return Drain();
    }

    /// <summary>Notes what these operations do to the object that <paramref name="isObject"/> recognises.</summary>
    public MemberUses In(IEnumerable<IOperation> operations, Func<IOperation?, bool> isObject)
    {
        foreach (var operation in operations)
            Note(operation, isObject);
        return Drain();
    }

    /// <summary>The new value, if the operation is assigned, or is a collection that is added to or an object that is set on.</summary>
    private static IOperation? ValueWrittenTo(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment when assignment.Target == operation => assignment.Value,
        IEventAssignmentOperation { Adds: true } handler when handler.EventReference == operation => handler.HandlerValue,
        IIncrementOrDecrementOperation change => change,
        IMemberInitializerOperation nested when nested.InitializedMember == operation => nested.Initializer,
        IArgumentOperation { Parameter.RefKind: RefKind.Out or RefKind.Ref } argument => argument,
        ITupleOperation tuple => ValueWrittenTo(tuple),
        IInvocationOperation call when call.Instance == operation && call.ChangesItsObject() => call,
        IMemberReferenceOperation inner when inner.Instance == operation => ValueWrittenTo(inner),
        IArrayElementReferenceOperation element when element.ArrayReference == operation => ValueWrittenTo(element),
        _ => null,
    };

    private static bool IsReplaced(IOperation operation) =>
        operation.Parent is ISimpleAssignmentOperation assignment && assignment.Target == operation;

    private MemberUses Drain()
    {
        while (_pending.Count > 0)
        {
            foreach (var operation in source.BodiesOf(_pending.Dequeue(), cancellationToken).SelectMany(body => body.Evaluated()))
                Note(operation, IsThis);
        }

        return this;
    }

    private void Note(IOperation operation, Func<IOperation?, bool> isObject)
    {
        switch (operation)
        {
            case IInvocationOperation call when isObject(call.Instance):
                Follow(call.TargetMethod, call.IsVirtual);
                break;
            case IArgumentOperation argument when isObject(argument.Value):
                IsHandedOn = true;
                break;
            case IMethodReferenceOperation group when isObject(group.Instance):
                Follow(group.Method, group.IsVirtual);
                break;
            case IPropertyReferenceOperation use when isObject(use.Instance):
                NoteProperty(use);
                break;
            case IMemberReferenceOperation use when isObject(use.Instance):
                NoteMember(use.Member, use);
                break;
            case IParameterReferenceOperation use when use.Parameter.IsOfPrimaryConstructor() && IsInMember(use):
                NoteMember(use.Parameter, use);
                break;
        }
    }

    // In an initializer, the parameter is the constructor's argument and not the object's state.
    private static bool IsInMember(IOperation use) =>
        use.Ancestors().Last() is not (ISymbolInitializerOperation or IConstructorBodyOperation);

    private void NoteProperty(IPropertyReferenceOperation use)
    {
        var property = (IPropertySymbol)Dispatch.On(type, use.Property);
        var accessor = IsReplaced(use) ? property.SetMethod : property.GetMethod;
        if (!source.HasBody(accessor))
        {
            NoteMember(property, use);
            return;
        }

        Follow(accessor!, isVirtual: false);
        if (IsReplaced(use) || ValueWrittenTo(use) is not { } value)
            return;

        // What is added to a property's value is added to the members that its getter hands out.
        foreach (var returned in source.BodiesOf(SourceCode.Canonical(accessor!), cancellationToken).SelectMany(body => body.Evaluated()))
        {
            if (returned is IFieldReferenceOperation field && IsThis(field.Instance))
                Writes.Add((SourceCode.Canonical(field.Field), value));
        }
    }

    private void NoteMember(ISymbol symbol, IOperation use)
    {
        var member = SourceCode.Canonical(symbol);
        if (ValueWrittenTo(use) is { } value)
            Writes.Add((member, value));

        // "_token ??= Fetch()" is a cache, but "_year ??= 2000" only gives a default.
        var isCache = use.Parent is ICoalesceAssignmentOperation { Value.ConstantValue.HasValue: false } lazy && lazy.Target == use;
        if (IsReplaced(use) || isCache)
            Replaced.Add(member);
        else
            Reads.Add(member);
    }

    private void Follow(IMethodSymbol method, bool isVirtual = true)
    {
        var target = (IMethodSymbol)SourceCode.Canonical(isVirtual ? Dispatch.On(type, method) : method);
        if (!source.HasBody(target))
            IsIncomplete |= target.ContainingType.SpecialType != SpecialType.System_Object;
        else if (_followed.Add(target))
            _pending.Enqueue(target);
    }
}
