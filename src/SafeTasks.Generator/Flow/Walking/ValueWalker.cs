using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Flow.Library;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Walking;

/// <summary>Expressions that read a value or build one.</summary>
internal sealed class ValueWalker(BodyWalker walker)
{
    private Variables Variables => walker.Variables;

    private EffectLog Log => walker.Log;

    public Origins? Visit(IOperation operation) => operation switch
    {
        ILiteralOperation or INameOfOperation or ILocalFunctionOperation or IAttributeOperation => Origins.None,
        ILocalReferenceOperation { Local.IsRef: true } use => Log.Read(Variables[use.Local], use),
        ILocalReferenceOperation use => Variables[use.Local],
        IParameterReferenceOperation use => ReadParameter(use),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => Variables.This,
        IInstanceReferenceOperation => Variables.ImplicitReceiver,
        IConditionalAccessInstanceOperation => Variables.ConditionalReceiver,
        IPropertyReferenceOperation use => ReadProperty(use),
        IFieldReferenceOperation or IEventReferenceOperation => ReadStored((IMemberReferenceOperation)operation),
        IArrayElementReferenceOperation use => ReadIndexed(use, use.ArrayReference, use.Indices),
        IImplicitIndexerReferenceOperation use => ReadIndexed(use, use.Instance, [use.Argument]),
        IInlineArrayAccessOperation use => ReadIndexed(use, use.Instance, [use.Argument]),
        IConversionOperation conversion when !walker.Source.HasBody(conversion.OperatorMethod) => walker.Visit(conversion.Operand),
        IAwaitOperation wait => walker.Visit(wait.Operation),
        ITranslatedQueryOperation query => walker.Visit(query.Operation),
        IInterpolationOperation hole => Format(hole.Expression),
        ITupleOperation tuple => Origins.Union(tuple.Elements.Select((element, i) => walker.Visit(element).HeldAt(Step.ToItem(i)))),
        IArrayCreationOperation array => Origins.Union(array.ChildOperations.Select(walker.Visit)),
        IArrayInitializerOperation values => Origins.Union(values.ElementValues.Select(VisitElement)),
        ICollectionExpressionOperation collection => Origins.Union(collection.Elements.Select(VisitElement)),
        IAnonymousObjectCreationOperation creation => Initialize(Origins.None, creation.Initializers),
        IWithOperation with => Initialize(Copy(ReadWhole(with.Operand), with.Type), with.Initializer?.Initializers ?? []),
        _ => null,
    };

    /// <summary>A value that is put into a string has its <c>ToString</c> called.</summary>
    public Origins Format(IOperation operation)
    {
        var value = ReadWhole(operation);
        if (operation.WithoutConversions() is { Type: { } type } formatted
            && walker.Source.Declares(type)
            && type.SelfAndBases().SelectMany(t => t.GetMembers(nameof(ToString))).OfType<IMethodSymbol>()
                .FirstOrDefault(method => method.IsOverride && method.Parameters.IsEmpty) is { } toString
            && walker.Source.HasBody(toString))
        {
            walker.Callees.Apply(new(toString, formatted.Syntax, new(null, null, value), []));
        }

        return Origins.None;
    }

    public Origins ReadProperty(IPropertyReferenceOperation use)
    {
        var property = use.Property;
        if (walker.Source.HasBody(property.GetMethod))
        {
            var call = walker.Calls.Bind(property.GetMethod!, use, use.Instance, use.Arguments);
            return property.HasAttribute(KnownTypes.WorkerLocal)
                ? Origins.None
                : walker.Callees.Apply(call) + walker.Overrides.Follow(call);
        }

        walker.LibraryCalls.NoteMachineDependence(property, use, use.Instance?.Type);
        if (property.IsStatic)
            return ReadStatic(use);

        var owner = walker.Visit(use.Instance);
        var value = walker.Source.Declares(property) && !property.IsIndexer
            ? Log.Read(owner, Step.To(property), use)
            : walker.LibraryCalls.ReadProperty(use, owner);
        return property.GetMethod is { } getter && Dispatch.IsVirtual(getter)
            ? value + walker.Overrides.Follow(new(getter, use.Syntax, new(null, use.Instance, owner), []) { Operation = use })
            : value;
    }

    /// <summary>Runs an object or collection initializer, and gives the object with all that it now holds.</summary>
    public Origins Initialize(Origins created, IEnumerable<IOperation> initializers)
    {
        var outer = Variables.ImplicitReceiver;
        Variables.ImplicitReceiver = created;
        foreach (var initializer in initializers)
        {
            if (initializer is IMemberInitializerOperation nested)
                Initialize(walker.Visit(nested.InitializedMember), nested.Initializer.Initializers);
            else
                walker.Visit(initializer);
        }

        var filled = Variables.ImplicitReceiver;
        Variables.ImplicitReceiver = outer;
        return filled;
    }

    /// <summary>A shallow copy is a new object that holds the original's members.</summary>
    private static Origins Copy(Origins original, ITypeSymbol? type) =>
        original.Count == 0 || type is null
            ? Origins.None
            : Origins.Union(type.SelfAndBases().SelectMany(t => t.GetMembers())
                .Where(member => member is { IsStatic: false } and (IFieldSymbol or IPropertySymbol) && member.ValueType()!.CanChange())
                .Select(Step.To)
                .Select(step => original.Get(step).HeldAt(step)));

    private Origins ReadParameter(IParameterReferenceOperation use) => use.Parameter switch
    {
        var parameter when Variables.IsStoredInThis(parameter) => Log.Read(Variables.This, Step.To(parameter), use),
        { ContainingSymbol: ITypeSymbol } => Variables.This, // an extension block's receiver
        { RefKind: not RefKind.None } parameter => Log.Read(Variables[parameter], use),
        var parameter => Variables[parameter],
    };

    private Origins ReadWhole(IOperation operation)
    {
        var value = walker.Visit(operation);
        Log.Note(EffectKind.ReadAll, value, operation.Syntax);
        return value;
    }

    private Origins ReadStored(IMemberReferenceOperation use) =>
        use.Member.IsStatic ? ReadStatic(use) : Log.Read(walker.Visit(use.Instance), Step.To(use.Member), use);

    private Origins ReadStatic(IMemberReferenceOperation use)
    {
        if (LocationFinder.OfStatic(use) is not { Count: > 0 } location || use.Member.ValueType() is not { } type)
            return Origins.None;

        var isReadOnly = use.Member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null };

        // Another assembly's property may have a setter that cannot be seen from here.
        if (!isReadOnly || (use.Member is IPropertySymbol && !walker.Source.Declares(use.Member)))
            Log.Read(location, use);

        var member = SourceCode.Canonical(use.Member);
        if (!type.CanChange() || !walker.Source.Declares(member) || !SourceCode.HasInitializer(member))
            return location;

        // An empty array often stands in for a buffer until one is needed, and nothing can be written to it.
        if (isReadOnly && walker.Source.IsEmptyArray(member))
            return Origins.None;

        var aliases = walker.Callees.ApplyInitializer(use.Member, use.Syntax);
        return isReadOnly && aliases.Count > 0 ? aliases : location;
    }

    private Origins ReadIndexed(IOperation use, IOperation collection, IEnumerable<IOperation> indices)
    {
        var owner = walker.Visit(collection);
        var isRange = false;
        foreach (var index in indices)
        {
            walker.Visit(index);
            isRange |= index.Type.Is("System.Range");
        }

        if (isRange && use.Type?.IsValueType == true)
            return owner;
        var element = Log.Read(owner, isRange ? Step.Element : Step.ElementOf(use.Type), use);
        return isRange ? element.HeldAt(Step.Element) : element;
    }

    private Origins VisitElement(IOperation element)
    {
        if (element is IArrayInitializerOperation)
            return walker.Visit(element);
        if (element is not ISpreadOperation spread)
            return walker.Visit(element).HeldAt(Step.Element);

        var sequence = walker.Visit(spread.Operand);
        return Log.Read(sequence, Step.Element, spread).HeldAt(Step.Element) + sequence.Sources.HeldAt(Step.Source);
    }
}
