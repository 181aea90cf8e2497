namespace SafeTasks.Generator;

/// <summary>The libraries whose values generated code takes apart for the runtime.</summary>
internal enum AdapterKind
{
    JToken,
    Protobuf,
    DateTimeZone,
}
