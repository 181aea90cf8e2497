namespace SafeTasks.Generator.Model;

/// <summary>A class that tells the runtime how to take apart the values of a library which the runtime does not reference.</summary>
internal sealed record AdapterModel(AdapterKind Kind) : FormatterModel;
