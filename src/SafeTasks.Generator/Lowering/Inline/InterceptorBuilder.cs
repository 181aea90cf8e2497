using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SafeTasks.Generator.Model;
using SafeTasks.Generator.Symbols;
using SafeTasks.Generator.Tasks;
using SafeTasks.Generator.Tasks.Inline;

namespace SafeTasks.Generator.Lowering.Inline;

/// <summary>
/// Models the method that takes the place of an inline call, and passes closures to the ordinary operator. It stands outside the
/// user's types. Where it cannot name the rows or the closure, it is generic, and gets the closure from a factory that can.
/// </summary>
internal sealed class InterceptorBuilder(InlineCall call, IReadOnlyList<InlineSite> sites, TypeNamer namer)
{
    // The factory also runs a static constructor on the caller's thread, which may be inside it already and would keep a worker waiting.
    private readonly bool _isGeneric = sites.Any(site => site.IsGeneric || site.Hook is not null) || call.Home.Initialized.Count > 0
        || call.Operator.TypeArguments.Concat(call.Operator.ContainingType.TypeArguments).SelectMany(SymbolFacts.Parts).Any(part =>
            part is ITypeParameterSymbol or INamedTypeSymbol { IsFileLocal: true } or { IsAnonymousType: true }
            || !sites[0].Task.Rules.IsAccessible(part));

    public InterceptorModel Build(InterceptableLocation location)
    {
        var method = _isGeneric ? call.Operator.OriginalDefinition : call.Operator;
        var parameters = method.Parameters.Select(parameter => $"{namer.Declared(parameter.Type)} {parameter.Name}").ToList();
        var instance = method.ReceiverType().Is(KnownTypes.Engine) ? "engine" : "rows";
        var receiver = method.IsExtensionMethod ? method.Parameters[0].Name : instance;
        if (!method.IsExtensionMethod)
            parameters.Insert(0, $"{namer.Declared(method.ContainingType)} {receiver}");

        var isOnBase = !SymbolEqualityComparer.Default.Equals(method.ContainingType, method.ReceiverType());
        var target = isOnBase ? $"(({namer.Declared(method.ReceiverType())}){receiver})" : receiver;
        var typeParameters = _isGeneric
            ? SymbolFacts.TypeParameterList([.. method.ContainingType.TypeParameters, .. method.TypeParameters])
            : "";
        var arguments = method.Parameters.Where(parameter => parameter.Name != receiver && !Operators.IsCaptures(parameter))
            .Select(parameter => sites.FirstOrDefault(site => site.Inline.Parameter.Ordinal == parameter.Ordinal) is { } site
                ? ClosureOf(site)
                : parameter.Name);
        return new InterceptorModel(
            FormattableString.Invariant($"{location.Version}, \"{location.Data}\""),
            $"{namer.Declared(method.ReturnType)} Intercept{method.Name}{typeParameters}",
            [$"this {parameters[0]}", .. parameters.Skip(1)],
            $"{target}.{method.Name}",
            [.. arguments],
            ReturnsNull: method.OriginalDefinition.ReturnType.Parts().Any(part => part is IDynamicTypeSymbol),
            AsksDelegate: sites.Any(site => site.IsGeneric));
    }

    public ClosureFactory? FactoryOf(InlineSite site)
    {
        if (!_isGeneric)
            return null;

        var capture = site.Task.Captures.All.FirstOrDefault();
        var creation = $"new {site.Task.ClosureName}({(capture is null ? "" : $"({namer.Plain(capture.Parameter.Type)})captures")})";
        var depth = site.IsGeneric ? call.Home.Hosts.Count : site.ReachableDepth;
        return new(site.FactoryName, capture is not null, creation, depth, site.Hook?.ContainerNames ?? []);
    }

    private string ClosureOf(InlineSite site)
    {
        var captures = site.Task.Captures.All.Count == 0 ? "" : "captures";
        if (site.IsGeneric)
        {
            var picks = string.Join(", ", site.Inline.Generics.Key.Select(shown => shown.Index));
            return $"({InterfaceOf(site.Inline)}){Names.GenericTasks}.Inline(typeof(Interceptor), {StringLiteral.Of(site.Task.Id)}, "
                + $"{site.Inline.Parameter.Name}, [{picks}], {(captures.Length == 0 ? "null" : captures)})";
        }

        var container = site.ContainerName(namer, site.ReachableDepth);
        return _isGeneric
            ? $"({InterfaceOf(site.Inline)}){container}.{site.FactoryName}({captures})"
            : $"new {container}.{site.Task.ClosureName}({captures})";
    }

    private string InterfaceOf(InlineTask task)
    {
        var shape = TaskSignature.Of(task.Form, task.RoleOf);
        var (type, rows) = call.Operator.Name == "FlatMap"
            ? (Names.FlatMapTask, new[] { shape.Input, shape.Item })
            : (Names.Interface(shape.Kind!.Value), [shape.Input, shape.Output]);
        return Names.Generic(type, [.. rows.Select(row => row is null ? null : namer.Plain(row))]);
    }
}
