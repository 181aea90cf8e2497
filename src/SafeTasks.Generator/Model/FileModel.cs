namespace SafeTasks.Generator.Model;

/// <summary>Where a generated file's code goes, and what it may assume there.</summary>
/// <param name="HintName">The file's name.</param>
/// <param name="Namespace">Empty for the global namespace.</param>
/// <param name="Containers">The user's types to reopen, outermost first, each as <c>partial class Name</c>.</param>
/// <param name="Imports">The names that mean the right type here without their namespace.</param>
/// <param name="Usings">The user's own directives, when a type is known only as the user wrote it.</param>
/// <param name="NamesRetiredCode">Whether it names something that is obsolete as an error, which no pragma can allow.</param>
internal sealed record FileModel(
    string HintName,
    string Namespace,
    EquatableArray<string> Containers,
    EquatableArray<Import> Imports,
    EquatableArray<string> Usings,
    bool NamesRetiredCode);

/// <summary>A top-level type. A generated one is imported alone, since nothing else about its namespace is known yet.</summary>
internal sealed record Import(string Namespace, string Name, bool IsGenerated = false)
{
    // Every file looks up dozens of these, and names seldom repeat.
    private readonly int _hash = Name.GetHashCode();

    public string FullName { get; } = Namespace.Length == 0 ? $"global::{Name}" : $"global::{Namespace}.{Name}";

    public override int GetHashCode() => _hash;

    public override string ToString() => FullName;
}
