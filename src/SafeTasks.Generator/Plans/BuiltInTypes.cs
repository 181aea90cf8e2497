using System.Globalization;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Plans;

/// <summary>The framework types that ship. Each name here has a member of the runtime's <c>Formatters</c> behind it.</summary>
internal static class BuiltInTypes
{
    private static readonly Dictionary<string, Family> Families = new (string Namespace, Family Family, string Names)[]
    {
        ("System", Family.Value, "SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 IntPtr UIntPtr Int128 UInt128"),
        ("System", Family.Value, "Half Single Double Decimal Boolean Char"),
        ("System", Family.Value, "String Guid Uri Version DateTime DateTimeOffset DateOnly TimeOnly TimeSpan"),
        ("System.Numerics", Family.Value, "BigInteger Complex"),
        ("System.Numerics", Family.PublicFields, "Vector2 Vector3 Vector4 Quaternion Plane Matrix3x2 Matrix4x4"),
        ("System.Text", Family.Value, "Rune"),
        ("System.Collections", Family.Value, "BitArray"),
        ("System", Family.Wrapper, "Nullable Memory ReadOnlyMemory ArraySegment"),
        ("SafeTasks", Family.Wrapper, "Broadcast"),
        ("System", Family.Tuple, "ValueTuple Tuple"),
        ("System.Collections.Generic", Family.Tuple, "KeyValuePair"),
        ("System.Collections.Generic", Family.Wrapper, "List"),
        ("System.Collections.Generic", Family.PriorityQueue, "PriorityQueue"),
        ("System.Collections.Generic", Family.Collection, "HashSet SortedSet Queue Stack LinkedList"),
        ("System.Collections.Generic", Family.Collection, "IEnumerable ICollection IList ISet"),
        ("System.Collections.Generic", Family.Collection, "IReadOnlyCollection IReadOnlyList IReadOnlySet"),
        ("System.Collections.Generic", Family.Dictionary, "Dictionary SortedDictionary SortedList OrderedDictionary"),
        ("System.Collections.Generic", Family.Dictionary, "IDictionary IReadOnlyDictionary"),
        ("System.Collections.ObjectModel", Family.Collection, "Collection ObservableCollection ReadOnlyCollection ReadOnlySet"),
        ("System.Collections.ObjectModel", Family.Dictionary, "ReadOnlyDictionary"),
        ("System.Collections.Concurrent", Family.Collection, "ConcurrentQueue ConcurrentStack ConcurrentBag IProducerConsumerCollection"),
        ("System.Collections.Concurrent", Family.Dictionary, "ConcurrentDictionary"),
        ("System.Collections.Immutable", Family.Wrapper, "ImmutableArray"),
        ("System.Collections.Immutable", Family.Collection, "ImmutableList ImmutableHashSet ImmutableSortedSet"),
        ("System.Collections.Immutable", Family.Collection, "ImmutableQueue ImmutableStack"),
        ("System.Collections.Immutable", Family.Collection, "IImmutableList IImmutableSet IImmutableQueue IImmutableStack"),
        ("System.Collections.Immutable", Family.Dictionary, "ImmutableDictionary ImmutableSortedDictionary IImmutableDictionary"),
        ("System.Collections.Frozen", Family.Collection, "FrozenSet"),
        ("System.Collections.Frozen", Family.Dictionary, "FrozenDictionary"),
    }.SelectMany(row => row.Names.Split(' ').Select(name => (Name: $"{row.Namespace}.{name}", row.Family)))
        .ToDictionary(row => row.Name, row => row.Family);

    private enum Family
    {
        Value,
        PublicFields,
        Wrapper,
        Tuple,
        PriorityQueue,
        Collection,
        Dictionary,
    }

    public static TypePlan? Plan(ITypeSymbol type, ShippingRules rules) => type switch
    {
        IErrorTypeSymbol => null,
        IArrayTypeSymbol array => PlanArray(array),
        INamedTypeSymbol { EnumUnderlyingType: { } integer } when !rules.Origins.IsGenerated(type) => PlanEnum(type, integer),
        INamedTypeSymbol named when rules.Origins.HasKnownName(named) && Families.TryGetValue(named.DottedName(), out var family) =>
            Plan(named, family, rules),
        INamedTypeSymbol named => EverydayTypes.Plan(named, rules),
        _ => null,
    };

    private static TypePlan? Plan(INamedTypeSymbol type, Family family, ShippingRules rules)
    {
        var arguments = type.TypeArguments;
        return family switch
        {
            Family.Value => BuiltInPlan.Ready(type, type.Name),
            Family.PublicFields => ObjectPlanner.PlanFields(type, rules),
            _ when arguments.IsEmpty => null,
            Family.Tuple => ObjectPlanner.PlanTuple(type, rules),
            Family.Wrapper => Composed(type, $"{type.Name}",
                new Edge(type.Name switch { "Nullable" => "", "Broadcast" => ".Value", _ => "[]" }, arguments[0])),
            Family.PriorityQueue => Composed(type, $"PriorityQueue", new Edge("[]", rules.Compilation.CreateTupleTypeSymbol(arguments))),
            Family.Collection when type.TypeKind == TypeKind.Interface && arguments[0] is INamedTypeSymbol pair
                && pair.Is("System.Collections.Generic.KeyValuePair") =>
                Composed(type, $"Pairs<{type}, {pair.TypeArguments[0]}, {pair.TypeArguments[1]}>", new Edge("[]", pair)),
            Family.Collection => Composed(type, $"Collection<{type}, {arguments[0]}>", new Edge("[]", arguments[0])),
            _ => Composed(type, $"Dictionary<{type}, {arguments[0]}, {arguments[1]}>",
                new(".Keys[]", arguments[0]), new("[]", arguments[1])),
        };
    }

    private static BuiltInPlan PlanArray(IArrayTypeSymbol array) => array switch
    {
        { Rank: 1, ElementType.SpecialType: SpecialType.System_Byte } => BuiltInPlan.Ready(array, "Bytes"),
        { Rank: 1 } => new(array, WireType.Array, $"{Hole.Formatters}.Array({Hole.Inner})", new Edge("[]", array.ElementType)),
        _ => new(array, WireType.Grid + array.Rank.ToString(CultureInfo.InvariantCulture),
            $"{Hole.Formatters}.Grid<{array}, {array.ElementType}>({Hole.Inner})", new Edge("[]", array.ElementType)),
    };

    private static BuiltInPlan PlanEnum(ITypeSymbol type, INamedTypeSymbol integer)
    {
        var values = new Composite(CompositeKind.Enum, type.Name, integer.Name) { Id = ShapeBuilder.IdOf(type, "") };
        values.Members.AddRange(type.GetMembers().OfType<IFieldSymbol>().Where(field => field.HasConstantValue)
            .GroupBy(field => KeyOf(field.ConstantValue))
            .OrderBy(aliases => aliases.Key)
            .Select(aliases => new ShapeMember(aliases.Key, aliases.First().ShipsAs() ?? aliases.First().Name, type: null)));
        return new(type, "", $"{Hole.Formatters}.Enum<{type}, {integer}>({Hole.Formatters}.{integer.Name})") { WireType = new(values) };

        static long KeyOf(object? value) =>
            value is ulong large ? unchecked((long)large) : Convert.ToInt64(value, CultureInfo.InvariantCulture);
    }

    private static BuiltInPlan Composed(ITypeSymbol type, FormattableString method, params Edge[] edges) =>
        new(type, type.Name, $"{Hole.Formatters}.{method}({Hole.Inner})", edges);
}
