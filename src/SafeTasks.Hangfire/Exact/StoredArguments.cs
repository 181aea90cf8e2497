using Hangfire.Common;
using Hangfire.Logging;

namespace SafeTasks.Hangfire.Exact;

/// <summary>What the client's filter and the server's agree on.</summary>
internal static class StoredArguments
{
    /// <summary>Holds a call's id, a colon and the bytes in Base64. The dashboard hides a parameter with this prefix.</summary>
    public const string Parameter = "DBG_ExactArguments";

    public const char Separator = ':';

    /// <summary>Whether JSON has a parameter of this type as a number or a text, and so delivers it.</summary>
    public static bool IsScalar(Type type) => typeof(IConvertible).IsAssignableFrom(Underlying(type))
        ? Type.GetTypeCode(Underlying(type)) != TypeCode.Object
        : Underlying(type) == typeof(Guid) || Underlying(type) == typeof(TimeSpan) || Underlying(type) == typeof(DateTimeOffset);

    public static string NameOf(Job job) => job.ToString(includeQueue: false);

    /// <summary>Only our own refusals are known to quote no value.</summary>
    public static string Describe(Exception error) => error switch
    {
        SafeTaskSerializationException { Path: "" } refusal => refusal.Reason,
        SafeTaskSerializationException refusal => $"at {refusal.Path}, {refusal.Reason}",
        _ => $"a {error.GetType().Name} was thrown.",
    };

    public static void Warn(string message) => new LateLog("SafeTasks.Hangfire.ExactJobArguments").Warn(message);

    private static Type Underlying(Type type) => Nullable.GetUnderlyingType(type) ?? type;
}
