using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.State;

/// <summary>The type arguments that a compiled assembly gives a generic type, also by way of its own generic types and methods.</summary>
/// <param name="module">Its code.</param>
/// <param name="assembly">Its symbol.</param>
/// <param name="source">The uses that this project makes of those.</param>
/// <param name="rules">How types are read.</param>
internal sealed class IlConstructions(IlModule module, IAssemblySymbol assembly, SourceConstructions source, StateRules rules)
{
    private readonly IlGenerics _generics = IlGenerics.Of(module);
    private readonly IlTypes _types = new(module, assembly, rules);

    /// <summary>For each generic that has been met, one method that runs with its arguments.</summary>
    private readonly Dictionary<IlGeneric, MethodDefinitionHandle> _met = [];

    // Another assembly's type may have the same name.
    public List<ITypeSymbol[]> ArgumentsOf(INamedTypeSymbol definition) => definition.IsSameAs(_types.Named(RuntimeNames.Of(definition)))
        ? new ArgumentLists<IlGeneric>(Find).Of(new(RuntimeNames.Of(definition)))
        : [];

    private IEnumerable<ITypeSymbol[]> Find(IlGeneric generic, ArgumentLists<IlGeneric> lists) => _generics.Uses[generic]
        .SelectMany(use => Decode(use, new([], 0)) is { } closed
            ? [closed]
            : _generics.UsersOf(use).SelectMany(user => ContextsOf(user, lists)).Select(context => Decode(use, context)))
        .OfType<ITypeSymbol[]>().Concat(SymbolOf(generic) is { } symbol ? source.ArgumentsOf(symbol) : []);

    private IEnumerable<IlTypes.Context> ContextsOf(MethodDefinitionHandle user, ArgumentLists<IlGeneric> lists)
    {
        var scope = _generics.ScopeOf(user);
        var own = module.Metadata.GetMethodDefinition(user).GetGenericParameters().Count;
        _met[scope] = user;
        return lists.Of(scope).Select(arguments => new IlTypes.Context(arguments, arguments.Length - own));
    }

    /// <summary>Null if this project cannot name it.</summary>
    private ISymbol? SymbolOf(IlGeneric generic) =>
        !_met.TryGetValue(generic, out var method) || assembly.GetTypeByMetadataName(generic.Type) is not { } type
        || !rules.Compilation.IsSymbolAccessibleWithin(type, rules.Compilation.Assembly) ? null
        : generic.Method is null ? type
        : type.GetMembers(generic.Method).FirstOrDefault(member => member.MetadataToken == MetadataTokens.GetToken(method));

    /// <summary>A method's arguments follow those of its type. Null if one is open, or cannot be named.</summary>
    private ITypeSymbol[]? Decode(EntityHandle use, IlTypes.Context context) =>
        _generics.PartsOf(use).SelectMany(part => _types.ArgumentsIn(part, context)).ToList() is var all && !all.Contains(null)
            ? [.. all!]
            : null;
}
