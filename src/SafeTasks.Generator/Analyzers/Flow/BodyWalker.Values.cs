using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Analyzers.Flow.Library;
using SafeTasks.Generator.Parsing;

namespace SafeTasks.Generator.Analyzers.Flow;

// Expressions that read a value or build one.
internal sealed partial class BodyWalker
{
    private Origins? VisitValue(IOperation operation) => operation switch
    {
        ILiteralOperation or INameOfOperation or ILocalFunctionOperation or IAttributeOperation => Origins.None,
        ILocalReferenceOperation { Local.IsRef: true } use => Read(Variable(use.Local), use),
        ILocalReferenceOperation use => Variable(use.Local),
        IParameterReferenceOperation use when IsStoredInThis(use.Parameter) => Read(Variable(This), Step.To(use.Parameter), use),
        IParameterReferenceOperation { Parameter.ContainingSymbol: ITypeSymbol } => Variable(This), // an extension block's receiver
        IParameterReferenceOperation { Parameter.RefKind: not RefKind.None } use => Read(Variable(use.Parameter), use),
        IParameterReferenceOperation use => Variable(use.Parameter),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => Variable(This),
        IInstanceReferenceOperation => _implicitReceiver,
        IConditionalAccessInstanceOperation => _conditionalReceiver,
        IPropertyReferenceOperation use => ReadProperty(use),
        IFieldReferenceOperation or IEventReferenceOperation => ReadStored((IMemberReferenceOperation)operation),
        IArrayElementReferenceOperation use => ReadIndexed(use, use.ArrayReference, use.Indices),
        IImplicitIndexerReferenceOperation use => ReadIndexed(use, use.Instance, [use.Argument]),
        IInlineArrayAccessOperation use => ReadIndexed(use, use.Instance, [use.Argument]),
        IConversionOperation conversion when !_source.HasBody(conversion.OperatorMethod) => Visit(conversion.Operand),
        IAwaitOperation wait => Visit(wait.Operation),
        ITranslatedQueryOperation query => Visit(query.Operation),
        IInterpolationOperation hole => Format(hole.Expression),
        ITupleOperation tuple => Origins.Union(tuple.Elements.Select((element, i) => Visit(element).HeldAt(Step.ToItem(i)))),
        IArrayCreationOperation array => Origins.Union(array.ChildOperations.Select(Visit)),
        IArrayInitializerOperation values => Origins.Union(values.ElementValues.Select(
            value => value is IArrayInitializerOperation ? Visit(value) : Visit(value).HeldAt(Step.Element))),
        ICollectionExpressionOperation collection => Origins.Union(collection.Elements.Select(VisitCollectionElement)),
        IAnonymousObjectCreationOperation creation => Initialize(Origins.None, creation.Initializers),
        IWithOperation with => Initialize(Copy(ReadWhole(with.Operand), with.Type), with.Initializer?.Initializers ?? []),
        _ => null,
    };

    private bool IsStoredInThis(IParameterSymbol parameter) => !_variables.ContainsKey(parameter) && parameter.IsOfPrimaryConstructor();

    private Origins Read(Origins locations, IOperation site)
    {
        Note(EffectKind.Read, locations, site.Syntax);
        return locations;
    }

    private Origins Read(Origins owner, Step step, IOperation site)
    {
        Read(owner.Location(step), site);
        return owner.Get(step);
    }

    private Origins ReadWhole(IOperation operation)
    {
        var value = Visit(operation);
        Note(EffectKind.ReadAll, value, operation.Syntax);
        return value;
    }

    /// <summary>A value that is put into a string has its <c>ToString</c> called.</summary>
    private Origins Format(IOperation operation)
    {
        var value = ReadWhole(operation);
        if (operation.WithoutConversions() is { Type: { } type } formatted
            && _source.Declares(type)
            && type.SelfAndBases().SelectMany(t => t.GetMembers(nameof(ToString))).OfType<IMethodSymbol>()
                .FirstOrDefault(method => method.IsOverride && method.Parameters.IsEmpty) is { } toString
            && _source.HasBody(toString))
        {
            Apply(new(toString, formatted.Syntax, new(null, null, value), []));
        }

        return Origins.None;
    }

    private Origins ReadStored(IMemberReferenceOperation use) =>
        use.Member.IsStatic ? ReadStatic(use) : Read(Visit(use.Instance), Step.To(use.Member), use);

    private Origins ReadProperty(IPropertyReferenceOperation use)
    {
        var property = use.Property;
        if (_source.HasBody(property.GetMethod))
        {
            var call = Bind(property.GetMethod!, use, use.Instance, use.Arguments);
            return property.HasAttribute(KnownTypes.WorkerLocal) ? Origins.None : Apply(call);
        }

        NoteMachineDependence(property, use.Syntax, use.Instance?.Type);
        if (property.IsStatic || (_source.Declares(property) && !property.IsIndexer))
            return ReadStored(use);

        var owner = Visit(use.Instance);
        foreach (var argument in use.Arguments)
            Visit(argument);

        // A library's property may be computed from whatever its methods change.
        Read(owner.Location(Step.Element), use);
        if (Containers.IsView(property))
            return owner;
        return Containers.IsPartOfCollection(property)
            ? ContentFlow.Through(property, owner)
            : Read(owner, Containers.StepTo(property), use);
    }

    private Origins ReadStatic(IMemberReferenceOperation use)
    {
        if (StaticLocation(use) is not { Count: > 0 } location || use.Member.ValueType() is not { } type)
            return Origins.None;
        var isReadOnly = use.Member is IFieldSymbol { IsReadOnly: true } or IPropertySymbol { SetMethod: null };
        if (!isReadOnly)
            Read(location, use);
        if (!type.CanChange() || !_source.Declares(use.Member) || !SourceCode.HasInitializer(SourceCode.Canonical(use.Member)))
            return location;

        // An initializer's lambdas run later, when a task uses them. What a Lazy writes is still initialization.
        var initializer = SummaryOf(use.Member);
        var isLazy = type.Is("System.Lazy");
        foreach (var effect in initializer.DistinctEffects)
        {
            if (isLazy ? effect.Kind is EffectKind.Read or EffectKind.ReadAll : type.HoldsDelegates())
                ApplyUnbound(effect, use.Member, use.Syntax);
        }

        var aliases = initializer.Returns.Where(origin => origin is { IsDirect: true, IsStatic: true });
        return isReadOnly && aliases.Count > 0 ? aliases.Map(origin => Enter(origin, use.Member, use.Syntax)) : location;
    }

    private static Origins StaticLocation(IMemberReferenceOperation use)
    {
        var member = SourceCode.Canonical(use.Member);
        return member is IFieldSymbol { IsConst: true } || member.IsInFramework() || member.HasAttribute(KnownTypes.WorkerLocal)
            || use.Member.HasAttribute(KnownTypes.WorkerLocal)
                ? Origins.None
                : Origins.Of(new(member) { Site = use.Syntax });
    }

    private Origins ReadIndexed(IOperation use, IOperation collection, IEnumerable<IOperation> indices)
    {
        var owner = Visit(collection);
        var isRange = false;
        foreach (var index in indices)
        {
            Visit(index);
            isRange |= index.Type.Is("System.Range");
        }

        if (isRange && use.Type?.IsValueType == true)
            return owner;
        var element = Read(owner, isRange ? Step.Element : Step.ElementOf(use.Type), use);
        return isRange ? element.HeldAt(Step.Element) : element;
    }

    private Origins VisitCollectionElement(IOperation element)
    {
        if (element is not ISpreadOperation spread)
            return Visit(element).HeldAt(Step.Element);
        var sequence = Visit(spread.Operand);
        return Read(sequence, Step.Element, spread).HeldAt(Step.Element) + sequence.Sources.HeldAt(Step.Source);
    }

    /// <summary>A shallow copy is a new object that holds the original's members.</summary>
    private static Origins Copy(Origins original, ITypeSymbol? type) =>
        original.Count == 0 || type is null
            ? Origins.None
            : Origins.Union(type.SelfAndBases().SelectMany(t => t.GetMembers())
                .Where(member => member is { IsStatic: false } and (IFieldSymbol or IPropertySymbol) && member.ValueType()!.CanChange())
                .Select(Step.To)
                .Select(step => original.Get(step).HeldAt(step)));

    private Origins Initialize(Origins created, IEnumerable<IOperation> initializers)
    {
        var outer = _implicitReceiver;
        _implicitReceiver = created;
        foreach (var initializer in initializers)
        {
            if (initializer is IMemberInitializerOperation nested)
                Initialize(Visit(nested.InitializedMember), nested.Initializer.Initializers);
            else
                Visit(initializer);
        }

        (created, _implicitReceiver) = (_implicitReceiver, outer);
        return created;
    }
}
