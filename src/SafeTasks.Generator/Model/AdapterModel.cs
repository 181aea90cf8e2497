namespace SafeTasks.Generator.Model;

/// <summary>A class that tells the runtime how to take apart the values of a library which the runtime does not reference.</summary>
/// <param name="Kind">Which library.</param>
/// <param name="Root">The library's extern alias, or <c>global</c>.</param>
/// <param name="HasSystemZones">Whether it has <c>BclDateTimeZone</c>, which NodaTime 2 lacks outside .NET Framework.</param>
internal sealed record AdapterModel(AdapterKind Kind, string Root, bool HasSystemZones) : FormatterModel;
