using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;

namespace SafeTasks.Generator.Flow.Library;

/// <summary>Which calls end an object's life, and which wrappers end the life of what they wrap.</summary>
internal static class Disposal
{
    /// <summary>The method that <c>using</c> calls.</summary>
    public static IMethodSymbol? MethodOf(ITypeSymbol? type) => type?.SelfAndBases()
        .SelectMany(level => level.GetMembers("Dispose").AddRange(level.GetMembers("DisposeAsync")))
        .OfType<IMethodSymbol>()
        .FirstOrDefault(method => method.Parameters.IsEmpty);

    public static EffectKind? EffectOf(IMethodSymbol method) => method.Name switch
    {
        _ when !method.Parameters.All(parameter => parameter.IsOptional || parameter.Type.Is(KnownTypes.CancellationToken)) => null,
        _ when method.FrameworkName() is null && !IsOfLibraryConnection(method) => null,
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
        && call.Arguments.All(argument => argument.Parameter?.Name != "leaveOpen" || argument.Operation?.ConstantValue.Value is false)
            ? stream with { Value = stream.Value.Where(origin => !origin.IsStatic) }
            : null;

    private static bool IsOfLibraryConnection(IMethodSymbol method) =>
        method.Locations is not [{ IsInSource: true }, ..] && method.ContainingType.IsConnection();
}
