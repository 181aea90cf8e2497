using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>Which calls end an object's life, and which wrappers end the life of what they wrap.</summary>
internal static class Disposal
{
    private static readonly string[] OwningPrefixes = ["owns", "dispose", "close", "takeOwnership"];

    /// <summary>The method that <c>using</c> calls.</summary>
    public static IMethodSymbol? MethodOf(ITypeSymbol? type) => type?.SelfAndBases()
        .SelectMany(level => level.GetMembers("Dispose").AddRange(level.GetMembers("DisposeAsync")))
        .OfType<IMethodSymbol>()
        .FirstOrDefault(method => method.Parameters.IsEmpty);

    public static EffectKind? EffectOf(IMethodSymbol method) => method.Name switch
    {
        _ when !method.Parameters.All(parameter => parameter.IsOptional || parameter.Type.Is(KnownTypes.CancellationToken)) => null,
        "Dispose" or "DisposeAsync" => EffectKind.Dispose,
        "Close" or "CloseAsync" => EffectKind.Close,
        "Open" or "OpenAsync" => EffectKind.Open,
        _ => null,
    };

    /// <summary>The stream that a new reader, writer or filter closes when it is itself disposed.</summary>
    public static Argument? OwnedStream(Call call) =>
        call.ArgumentAt(0) is { Parameter.Type: var type } stream
        && type.Is("System.IO.Stream")
        && call.Method.ContainingType.IsOrInherits("System.IDisposable")
        && !call.Method.ContainingType.Is("System.Text.Json.Utf8JsonWriter")
        && call.Arguments.All(argument => !IsLeaveOpen(argument.Parameter?.Name) || argument.Operation?.ConstantValue.Value is false)
            ? stream with { Value = stream.Value.Where(origin => !origin.IsStatic) }
            : null;

    /// <summary>
    /// Conditions are not evaluated, so a wrapper's <c>if (!leaveOpen)</c> would count as closing. A call that says
    /// <c>leaveOpen: true</c> or the like is taken at its word instead, and what it was lent is not followed into it.
    /// </summary>
    public static Call WithoutWhatIsLeftOpen(Call call) => call.Arguments.Any(IsLent) && LeavesOpen(call)
        ? call with { Arguments = [.. call.Arguments.Select(given => IsLent(given) ? given with { Value = Origins.None } : given)] }
        : call;

    private static bool IsLent(Argument argument) =>
        argument is { Value.Count: > 0, Operation: { } value } && value.WithoutConversions().Type is { } type && type.IsDisposable();

    // The word may be an argument, or be set in the initializer of the wrapper or of its options.
    private static bool LeavesOpen(Call call) =>
        call.Arguments.Any(argument => SaysLeaveOpen(argument.Parameter?.Name, argument.Operation))
        || call.Arguments.Select(argument => argument.Operation?.WithoutConversions()).Append(call.Operation)
            .OfType<IObjectCreationOperation>()
            .SelectMany(creation => creation.Initializer?.Initializers.OfType<ISimpleAssignmentOperation>() ?? [])
            .Any(setting => SaysLeaveOpen(setting.Target.Referenced()?.Name, setting.Value));

    private static bool SaysLeaveOpen(string? name, IOperation? value) => value?.ConstantValue.Value switch
    {
        true => IsLeaveOpen(name),
        false => OwningPrefixes.Any(prefix => name?.StartsWith(prefix, StringComparison.OrdinalIgnoreCase) == true),
        _ => false,
    };

    private static bool IsLeaveOpen(string? name) =>
        name is not null
        && name.EndsWith("Open", StringComparison.Ordinal)
        && (name.StartsWith("leave", StringComparison.OrdinalIgnoreCase) || name.StartsWith("keep", StringComparison.OrdinalIgnoreCase));
}
