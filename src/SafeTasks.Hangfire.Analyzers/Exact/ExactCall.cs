using Microsoft.CodeAnalysis;
using SafeTasks.Generator;
using SafeTasks.Generator.Lowering.Formatters;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Hangfire.Analyzers.Exact;

/// <summary>One form of call: a job's method, with the types of its arguments. The generator and the analyzer both ask here.</summary>
internal sealed class ExactCall
{
    private ExactCall(IMethodSymbol method, IEnumerable<ExactArgument> arguments)
    {
        Method = method;
        Arguments = [.. arguments.OrderBy(argument => argument.Parameter.Ordinal)];
        Stored = Arguments.FindAll(argument => argument.Plan is not null);
        Id = "arguments-" + Identifiers.Hash(
            string.Join(" ", Stored.Select(argument => (argument.Parameter.Ordinal, TypeNames.Key(argument.Plan!.Type)))));
    }

    public IMethodSymbol Method { get; }

    public List<ExactArgument> Arguments { get; }

    public List<ExactArgument> Stored { get; }

    /// <summary>It names no method, since a server may know a class where the client knows its interface.</summary>
    public string Id { get; }

    /// <summary>The type that declares the method, as metadata names it.</summary>
    public string Owner => RuntimeNames.Of(Method.ContainingType.OriginalDefinition);

    public string ClassName => $"{Identifiers.From(Method.Name)}Arguments_{Identifiers.Hash($"{Owner} {Method.Name} {Id}")}";

    public static bool AreOnIn(IAssemblySymbol assembly) => assembly.HasAttribute(KnownTypes.ExactJobArguments);

    public static IEnumerable<IAssemblySymbol> MarkedReferencesOf(Compilation compilation) =>
        compilation.SourceModule.ReferencedAssemblySymbols
            .Where(assembly => assembly.Modules.Any(module => module.ReferencedAssemblies.Any(used => used.Name == "SafeTasks.Hangfire")))
            .Where(AreOnIn);

    public static string NamespaceIn(Compilation compilation) =>
        $"{Names.GeneratedNamespace}.{FormatterSite.AssemblyName(compilation)}Formatters";

    public static ExactCall Of(PlainCall call, ArgumentRules rules) =>
        new(call.Job.TargetMethod, call.StoredArguments.Select(argument => ExactArgument.Of(argument.Parameter!, argument.Value, rules)));

    /// <summary>The public methods of the types that the assembly's attributes list.</summary>
    public static IEnumerable<ExactCall> ListedIn(ArgumentRules rules) =>
        from mark in rules.Compilation.Assembly.GetAttributes()
        where mark.AttributeClass.Is(KnownTypes.ExactJobArguments)
        from listed in mark.ConstructorArguments is [{ Kind: TypedConstantKind.Array, IsNull: false } types] ? types.Values : []
        from level in listed.Value is INamedTypeSymbol type ? type.SelfAndBases().Concat(type.AllInterfaces) : []
        where level.SpecialType == SpecialType.None
        from method in level.GetMembers().OfType<IMethodSymbol>()
        where method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Public, IsImplicitlyDeclared: false }
        select new ExactCall(method, method.Parameters.Select(parameter => ExactArgument.Of(parameter, value: null, rules)));

    /// <summary>A generator misses a call that binds only with generated code, which an analyzer does see.</summary>
    public bool WasGenerated(Compilation compilation) =>
        compilation.Assembly.GetTypeByMetadataName($"{NamespaceIn(compilation)}.{ClassName}") is not null;
}
