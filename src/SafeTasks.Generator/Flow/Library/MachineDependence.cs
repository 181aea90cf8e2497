using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>The framework members that give each machine a different answer to the same question.</summary>
internal static class MachineDependence
{
    /// <summary>The effect and what to name in the message: the member, or the type whose hash code is taken.</summary>
    public static (EffectKind Kind, ISymbol Subject)? Find(ISymbol member, ITypeSymbol? subjectType)
    {
        if (member.VariesBy(Variation.TimeZone))
            return (EffectKind.DependOnMachine, member);
        if (member.VariesBy(Variation.Process))
            return (EffectKind.ReturnHash, member);
        if (member.VariesBy(Variation.Machine))
            return (EffectKind.ReadEnvironment, member);
        if (member is not IMethodSymbol { Name: nameof(GetHashCode) } method || subjectType is null || method.FrameworkName() is null)
            return null;

        // A user's comparer decides for itself what it hashes.
        var isComparer = !method.Parameters.IsEmpty;
        return (!isComparer || (method.IsInFramework() && method.ContainingType.TypeKind != TypeKind.Interface))
            && HasUnstableHash(subjectType, 0)
            ? (EffectKind.ReturnHash, subjectType)
            : null;
    }

    private static bool HasUnstableHash(ITypeSymbol type, int depth)
    {
        if (type.SpecialType is SpecialType.System_String or SpecialType.System_Object || type.IsTupleType || type is IArrayTypeSymbol
            || type.Is("System.Uri") || type.Is("System.Type"))
        {
            return true;
        }

        if (type is not INamedTypeSymbol { TypeKind: TypeKind.Class or TypeKind.Struct } named || depth > 8)
            return false;
        if (named.Is("System.Nullable") || named.Is("System.Tuple"))
            return named.TypeArguments.Any(item => HasUnstableHash(item, depth + 1));

        var declared = named.SelfAndBases().Where(t => t.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType))
            .SelectMany(t => t.GetMembers(nameof(GetHashCode))).FirstOrDefault(m => m.IsOverride);
        if (declared is { IsImplicitlyDeclared: false } && !named.IsAnonymousType)
            return false;

        // Without an override, the hash starts from the object's identity or its type's. A record class mixes in its type too.
        return !(named.IsAnonymousType || named is { IsRecord: true, IsValueType: true })
            || named.GetMembers()
                .Any(m => m is { IsStatic: false } and (IFieldSymbol or IPropertySymbol) && HasUnstableHash(m.ValueType()!, depth + 1));
    }
}
