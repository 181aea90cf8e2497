using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Generic;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>The class that is generated for one inline task, and that holds its method and its closure.</summary>
internal sealed class InlineSite : TaskSite
{
    private readonly InlineHome _home;
    private readonly string _stem;

    /// <param name="task">A task without a problem.</param>
    /// <param name="classNames">The classes of the assembly's other inline tasks, since the same lambda may be written twice.</param>
    public InlineSite(InlineTask task, NameScope classNames)
    {
        Inline = task;
        _home = task.Call.Home;
        var fingerprint = LambdaFingerprint.Of(task);
        var closed = string.Concat(_home.Closed.Select(type => $"{type.Name}_"));
        var wanted = Identifiers.From($"{closed}{_home.MemberName}_{task.Call.Operator.Name}_{fingerprint[..8]}_");
        var unique = classNames.Take(wanted);
        ClassName = unique.TrimEnd('_');
        _stem = string.Join(".", [TypeNames.NamespaceOf(_home.Member), .. _home.Hosts.Select(type => type.Name), ClassName]).TrimStart('.');

        // The class's own members must hide nothing that the function names.
        var taken = task.Syntax.DescendantTokens().Select(token => token.ValueText).Concat(task.Generics.All.Select(own => own.Name));
        var run = new NameScope(taken.Append(task.Copy.MethodName ?? "").SelectMany(name => new[] { name, name.Replace("Closure", "") }))
            .Take("Run");
        MethodName = task.Copy.MethodName ?? run;

        var copy = unique.Length > wanted.Length ? $"-{unique[wanted.Length..]}" : "";
        var id = $"{_home.Member.ContainingType.DottedName()}.{_home.MemberName}.{task.Call.Operator.Name}#{fingerprint}{copy}";
        Task = task.Parse(id, run + "Closure");
        IsPrivate = !task.SignatureTypes.Concat(task.Generics.Named).All(type => Task.Rules.IsAccessible(type));
    }

    public InlineTask Inline { get; }

    public string ClassName { get; }

    public override ParsedTask Task { get; }

    public override string MethodName { get; }

    public override string DisplayName => $"{_home.Member.ContainingType.Name}.{_home.MemberName}.{Inline.Call.Operator.Name}";

    public override bool IsInline => true;

    public override IReadOnlyList<ITypeSymbol> TypeParameters => Inline.Generics.All;

    public override IEnumerable<TaskNeed> Needs
    {
        get
        {
            var @namespace = TypeNames.NamespaceOf(_home.Member).Replace("@", "");
            var outer = _home.Hosts is [.., var host] ? RuntimeNames.Of(host) + "+" : @namespace.Length == 0 ? "" : @namespace + ".";
            var arity = Inline.Generics.Own.Count == 0 ? "" : FormattableString.Invariant($"`{Inline.Generics.Own.Count}");
            var closure = TypeSpelling.Word($"{outer}{ClassName}{arity}+{Task.ClosureName}", _home.Member.ContainingAssembly);
            return NeedOwners.At(Inline.Syntax, Inline.Call.Model, TypeSpelling.Of(closure, Inline.Generics.All), NeedKind.Certain);
        }
    }

    public override string Accessibility => "internal";

    public override CatalogHook? Hook => ReachableDepth < _home.Hosts.Count
        ? new($"Definition_{ClassName}", ReachableDepth, [.. _home.Hosts.Select(type => Identifiers.Escape(type.Name)), ClassName])
        : null;

    /// <summary>The innermost container that any code in the assembly can name. The task's class is the last container.</summary>
    public int ReachableDepth => _home.Hosts.FindLastIndex(type => Task.Rules.IsAccessible(type)) is var depth
        && depth == _home.Hosts.Count - 1 && !IsPrivate ? depth + 1 : depth;

    public EquatableArray<string> HostDeclarations => [.. _home.Hosts.Select(SymbolFacts.SafePartialDeclaration)];

    public string ClassDeclaration => $"{(IsPrivate ? "private" : "internal")} static partial class {ClassType}"
        + new TypeNamer(Task.Rules.Compilation).DeclaredConstraints(Inline.Generics.Own);

    /// <summary>The method that makes the closure from captures of any type.</summary>
    public string FactoryName => $"Create_{ClassName}";

    private string ClassType => ClassName + SymbolFacts.TypeParameterList(Inline.Generics.Own);

    private bool IsPrivate { get; }

    private IEnumerable<string> OwnMembers =>
        [.. Inline.Copy.Constants.Select(constant => constant.Name), .. Inline.Generics.Own.Select(own => own.Name), MethodName];

    public string HintName(string suffix) => "Inline/" + Identifiers.HintName(_stem + suffix, needsHash: false);

    public override string Target(TypeNamer namer) => $"{ClassType}.{Identifiers.Escape(MethodName)}";

    public override GenericInlineModel InlineOf(TypeNamer namer) => new(
        [.. Inline.Generics.Key.Select(shown => $"typeof({namer.Plain(shown.Type)})")],
        $"{FactoryName}({(Task.Captures.All.Count == 0 ? "" : "captures")})");

    public override string ContainerName(TypeNamer namer, int? depth) => _home.Hosts switch
    {
        var hosts when depth < hosts.Count => namer.Plain(hosts[depth.Value]),
        [.., var host] => $"{namer.Plain(host)}.{ClassName}",
        _ => new Import(TypeNames.NamespaceOf(_home.Member), ClassName).FullName,
    };

    public override string OriginOf(Capture capture) => $"The first argument of {Inline.Call.Operator.Name}.";

    public override FileModel FileOf(TypeNamer namer, IEnumerable<string> reserved) => new(
        HintName(""),
        TypeNames.NamespaceOf(_home.Member),
        [.. HostDeclarations, ClassDeclaration],
        ImportPlanner.For(Task.Rules.Compilation)
            .Inside(_home.Member.ContainingType, Inline.Call.Model, namer, reserved.Concat(OwnMembers)),
        Usings: [],
        namer.NamesRetiredCode);
}
