using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow;

/// <summary>Finds the method that a virtual or interface call runs.</summary>
internal sealed class Dispatch(SourceCode source)
{
    private const int MaxSteps = 4;

    private readonly ConcurrentDictionary<(ISymbol, ISymbol), IMethodSymbol[]> _implementations = new();

    private readonly Lazy<ILookup<ISymbol, INamedTypeSymbol>> _classesByContract = new(() =>
        (from type in TypesIn(source.Compilation.Assembly.GlobalNamespace)
         where type is { IsAbstract: false, IsStatic: false } && source.Declares(type)
         from contract in type.SelfAndBases().Concat(type.AllInterfaces)
         select (Contract: (ISymbol)contract.OriginalDefinition, Class: type))
        .ToLookup(pair => pair.Contract, pair => pair.Class, (IEqualityComparer<ISymbol>)SymbolEqualityComparer.Default));

    public static bool IsVirtual(IMethodSymbol method) =>
        method is { IsStatic: false, IsSealed: false } and ({ IsAbstract: true } or { IsVirtual: true } or { IsOverride: true });

    /// <summary>The member that a call on an object of exactly this class reaches.</summary>
    public static ISymbol On(ITypeSymbol type, ISymbol member)
    {
        if (member.ContainingType is { TypeKind: TypeKind.Interface } contract)
        {
            var declared = type.AllInterfaces.Where(own => Fits(own, contract)).SelectMany(own => own.GetMembers(member.Name))
                .FirstOrDefault(own => own.OriginalDefinition.IsSameAs(member.OriginalDefinition));
            member = (declared is null ? null : type.FindImplementationForInterfaceMember(declared)) ?? member;
        }

        return type.SelfAndBases().SelectMany(level => level.GetMembers(member.Name)).FirstOrDefault(Overrides) ?? member;

        bool Overrides(ISymbol? candidate) => candidate is not null
            && (candidate.OriginalDefinition.IsSameAs(member.OriginalDefinition) || Overrides(candidate.Overridden()));
    }

    /// <summary>The project's classes that an object of the type can have. The framework has classes of its own for its types.</summary>
    public IEnumerable<INamedTypeSymbol> ClassesOf(ITypeSymbol type) => type is INamedTypeSymbol contract && !contract.IsInFramework()
        ? _classesByContract.Value[contract.OriginalDefinition]
            .Where(candidate => candidate.SelfAndBases().Concat(candidate.AllInterfaces).Any(own => Fits(own, contract)))
        : [];

    /// <summary>The methods that the call could reach in the project's classes.</summary>
    public IMethodSymbol[] ImplementationsOf(IMethodSymbol method, ITypeSymbol receiver) =>
        _implementations.GetOrAdd((method, receiver), _ =>
        [
            .. ClassesOf(receiver is ITypeParameterSymbol ? method.ContainingType : receiver)
                .Select(type => On(type, method).OriginalDefinition).Distinct(SymbolEqualityComparer.Default).Cast<IMethodSymbol>(),
        ]);

    /// <summary>The class of the value, if the <c>new</c> that makes it is in sight.</summary>
    public ITypeSymbol? ClassOf(IOperation? value)
    {
        for (var step = 0; step < MaxSteps && value is not null; step++)
        {
            value = value.ThroughLocals();
            if (value is IObjectCreationOperation)
                return value.Type;
            value = MakerOf(value);
        }

        return null;
    }

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol owner) =>
        (owner is INamespaceSymbol space ? space.GetMembers() : owner.GetTypeMembers()).SelectMany(
            member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    private static bool Fits(INamedTypeSymbol own, INamedTypeSymbol contract) =>
        own.OriginalDefinition.IsSameAs(contract.OriginalDefinition)
        && (own.IsSameAs(contract) || own.Parts().Concat(contract.Parts()).Any(part => part is ITypeParameterSymbol));

    private IOperation? MakerOf(IOperation value) => value switch
    {
        IPropertyReferenceOperation { Property.GetMethod: { } getter } when source.HasBody(getter) => OnlyResultOf(getter),
        IFieldReferenceOperation { Field.IsReadOnly: true } or IPropertyReferenceOperation { Property.IsReadOnly: true } =>
            OnlyValueOf(value.Referenced()!),
        IParameterReferenceOperation use => OnlyResultOf(FactoryResolver.Resolve(use.Parameter, source.Compilation)),
        IInvocationOperation call => OnlyResultOf(call.TargetMethod),
        _ => null,
    };

    // A constructor may replace what the initializer made.
    private IOperation? OnlyValueOf(ISymbol member) =>
        source.InitialValueOf(member) is { } initial && !source.ReferencesTo(member, default).Any(use => use.IsAssigned()) ? initial : null;

    private IOperation? OnlyResultOf(IMethodSymbol? method)
    {
        if (method is null || IsVirtual(method) || !source.HasBody(method))
            return null;

        var exits = source.BodiesOf(SourceCode.Canonical(method), default).SelectMany(body => body.Evaluated()).OfType<IReturnOperation>();
        return exits.Take(2).ToList() is [{ Kind: OperationKind.Return } only] ? only.ReturnedValue : null;
    }
}
