using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using SafeTasks.Generator.Flow;
using SafeTasks.Generator.Plans;
using SafeTasks.Generator.State;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Layouts;

/// <summary>SafeTasks 0.2, which went by names where it had no evidence.</summary>
internal class Release02(ShippingRules current) : ReleasedRules(current, new OriginsByName(current.Compilation))
{
    private static readonly Regex LockName = new(
        "(^|_|(?<=[a-z])(?=[A-Z]))(?i:(pad)?lock(er|ing)?|gate|sync(root|lock|obj(ect)?)?|mutex|monitor|guard|latch|semaphore)(?![a-z])");

    private static readonly string[] Hiding = ["JsonIgnore", "IgnoreDataMember", "NonSerialized", "IgnoreMember"];

    private readonly ConcurrentDictionary<INamespaceOrTypeSymbol, INamedTypeSymbol[]> _pluralClasses = new(SymbolEqualityComparer.Default);
    private readonly ConcurrentDictionary<INamedTypeSymbol, List<StaticInstance>> _instances = new(SymbolEqualityComparer.Default);

    public override string Version => "0.2";

    public override bool ReachesPrivateTypes => false;

    public override bool LeavesBehindInPart => false;

    public override bool ReadsFSharpUnion(INamedTypeSymbol level) => false;

    public override bool Hides(string attribute) => Hiding.Contains(Regex.Replace(attribute.Split('.')[^1], "Attribute$", ""));

    public override IPropertySymbol? WrapperOf(StateMember member) =>
        NamesakeOf(member) is { } namesake && namesake.Type.IsSameAs(member.Type) ? namesake : null;

    public override IEnumerable<IPropertySymbol> ViewsOf(StateMember member) => member switch
    {
        { IsInSource: true } => base.ViewsOf(member).Where(view => IsNamedAfter(view, member) || !view.Type.IsValueType),
        { Privacy: not Privacy.None } when NamesakeOf(member) is { } namesake => [namesake],
        _ => [],
    };

    public override bool Takes(IParameterSymbol parameter, IPropertySymbol property) =>
        parameter.Name.Equals(property.Name, StringComparison.OrdinalIgnoreCase);

    public override bool Shows(IPropertySymbol property, StateMember member) => IsNamedAfter(property, member);

    public override IReadOnlyList<StaticInstance> InstancesOf(INamedTypeSymbol type) => _instances.GetOrAdd(type, _ =>
        StaticInstances.Of(type, HoldersOf(type).SelectMany(holder => StaticInstances.HeldBy(holder, type, this)), this));

    public override MemberPlan? PlanLock(StateMember member, INamedTypeSymbol type) => member.Type switch
    {
        { SpecialType: SpecialType.System_Object } when IsMadeOnlyToLock(member) => Locks.Unwritten(member),
        { SpecialType: SpecialType.System_Object } => MayBeLock(member) ? Locks.Written(member, "LockObject") : null,
        var held when held.Is("System.Threading.SemaphoreSlim") =>
            LockName.IsMatch(member.Name) ? Locks.Written(member, "Semaphore") : null,
        _ => base.PlanLock(member, type),
    };

    // A list on any class of the same namespace that holds the type was taken for the type's own.
    public override SortedDictionary<int, INamedTypeSymbol> ListedSubtypesOf(INamedTypeSymbol type)
    {
        var own = base.ListedSubtypesOf(type);
        return own.Count == 0 && type is { IsAbstract: true, ContainingNamespace: { } space }
            ? ListedSubtypes.ListedBy(space.GetTypeMembers().Where(Holds).OrderBy(other => other.Name, StringComparer.Ordinal), type)
            : own;

        bool Holds(INamedTypeSymbol owner) => ListedSubtypes.ListOf(owner).Any()
            && owner.GetMembers().Select(member => (member as IPropertySymbol)?.Type ?? (member as IFieldSymbol)?.Type)
                .Any(held => held?.Parts().Any(type.IsSameAs) == true);
    }

    // A struct with a layout of its own was written field by field.
    protected override TypePlan? PlanBuiltIn(ITypeSymbol type) => BuiltInTypes.Plan(type, this);

    private static bool IsNamedAfter(IPropertySymbol property, StateMember member) =>
        property.Name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase);

    private static IPropertySymbol? NamesakeOf(StateMember member) => member.Owner.GetMembers().OfType<IPropertySymbol>().FirstOrDefault(
        property => !property.IsStatic && property.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected
            && IsNamedAfter(property, member) && (member.Privacy != Privacy.None || !property.IsSameAs(member.Symbol)));

    private static bool IsMadeOnlyToLock(StateMember member) =>
        member is { IsReadOnly: true, Initializer: BaseObjectCreationExpressionSyntax { ArgumentList.Arguments.Count: 0 } creation }
        && (creation is not ObjectCreationExpressionSyntax named || named.Type.GetLastToken().Text is "object" or "Object");

    private IEnumerable<INamedTypeSymbol> HoldersOf(INamedTypeSymbol type)
    {
        string[] plurals = [type.Name + "s", type.Name + "es", type.Name.TrimEnd('y') + "ies"];
        var beside = _pluralClasses.GetOrAdd(type.ContainingType ?? (INamespaceOrTypeSymbol)type.ContainingNamespace, PluralClassesIn)
            .Where(other => Array.Exists(plurals, plural => other.Name.EndsWith(plural, StringComparison.Ordinal)));
        return type.GetTypeMembers().Concat(beside)
            .Where(holder => holder is { IsStatic: true, Arity: 0, IsFileLocal: false } && !holder.IsDeprecated())
            .OrderBy(holder => holder.Name, StringComparer.Ordinal);

        static INamedTypeSymbol[] PluralClassesIn(INamespaceOrTypeSymbol owner) =>
            [.. owner.GetTypeMembers().Where(other => other is { IsStatic: true, Name: [.., 's'] })];
    }

    private bool MayBeLock(StateMember member) => LockName.IsMatch(member.Name)
        || (member is { IsInSource: false, IsReadOnly: true, Symbol: IFieldSymbol { DeclaredAccessibility: not Accessibility.Public } }
            && member.Privacy is Privacy.Field or Privacy.None && NamesakeOf(member) is null
            && !(WholeTypes.Of(member.Owner) ?? member.Owner).GetMembers().Any(other => MayFill(other, member)));

    private static bool MayFill(ISymbol other, StateMember member) => other switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } constructor => constructor.Parameters.Any(parameter =>
            parameter.Type is { SpecialType: SpecialType.System_Object } or ITypeParameterSymbol
            || parameter.Name.Equals(member.BareName, StringComparison.OrdinalIgnoreCase)
            || member.BareName.EndsWith("value", StringComparison.OrdinalIgnoreCase)),
        IFieldSymbol { IsStatic: true, Type.SpecialType: SpecialType.System_Object } => !LockName.IsMatch(other.Name),
        _ => false,
    };

    private sealed class OriginsByName(Compilation compilation) : TypeOrigins(compilation)
    {
        protected override bool IsMicrosofts(IAssemblySymbol assembly) => HasFrameworksName(assembly);

        protected override bool IsShared(IAssemblySymbol assembly) => true;
    }
}
