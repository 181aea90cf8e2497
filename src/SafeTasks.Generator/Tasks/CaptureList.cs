using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Shapes;

namespace SafeTasks.Generator.Tasks;

/// <summary>One member of the closure record.</summary>
/// <param name="Name">The property's name.</param>
/// <param name="Key">Its place in the shape.</param>
/// <param name="Parameters">The parameters of the task and its factories that it supplies. The first decides its default.</param>
internal sealed record Capture(string Name, long Key, List<IParameterSymbol> Parameters)
{
    public IParameterSymbol Parameter => Parameters[0];

    public string WireName => Parameter.ShipsAs() is { } earlier ? CaptureList.PropertyName(earlier, closureName: "") : Name;

    /// <summary>The same parameter on the half of a partial method whose default value counts.</summary>
    public IParameterSymbol Declaration =>
        (Parameter.ContainingSymbol as IMethodSymbol)?.PartialDefinitionPart?.Parameters[Parameter.Ordinal] ?? Parameter;

    public bool IsOptional => Declaration.HasExplicitDefaultValue || Parameter.Type.IsDeclaredNullable();
}

/// <summary>The task's captures in order, then its factories'. Captures of one name and type are one member.</summary>
internal sealed class CaptureList
{
    private static readonly HashSet<string> RecordMembers =
    [
        "Clone", "Deconstruct", "EqualityContract", "Equals", "Finalize", "GetHashCode", "GetType", "MemberwiseClone", "PrintMembers",
        "ReferenceEquals", "ToString",
    ];

    public CaptureList(IMethodSymbol task, IEnumerable<IMethodSymbol> factories, string closureName)
    {
        var group = 0L;
        foreach (var method in factories.Prepend(task))
        {
            var index = 0;
            foreach (var parameter in method.Parameters.Where(parameter => parameter.GetRole() == ParameterRole.Capture))
            {
                var name = PropertyName(parameter.Name, closureName);
                while (task.TypeParameters.Any(taken => taken.Name == name))
                    name += "Value";
                var known = All.Find(capture => capture.Name == name);
                if (known is null)
                    All.Add(new Capture(name, (group * ShapeMember.GroupSize) + index++, [parameter]));
                else if (known.Parameter.Name == parameter.Name && TypeNames.Key(known.Parameter.Type) == TypeNames.Key(parameter.Type))
                    known.Parameters.Add(parameter);
                else
                    Problems.Add(Clash(known, parameter, closureName));
            }

            // A factory without captures takes no number, so adding or removing one strands no stored closure.
            if (index > 0 || group == 0)
                group++;
        }
    }

    public CaptureList(IEnumerable<Capture> captures) => All.AddRange(captures);

    public List<Capture> All { get; } = [];

    public List<Problem> Problems { get; } = [];

    public static string PropertyName(string parameter, string closureName) =>
        Identifiers.PascalCase(parameter) is var name && (RecordMembers.Contains(name) || name == closureName) ? name + "Value" : name;

    public Capture For(IParameterSymbol parameter) => All.First(capture => capture.Parameters.Any(parameter.IsSameAs));

    private static Problem Clash(Capture known, IParameterSymbol parameter, string closureName) => new(ProblemKind.NameClash, parameter,
        $"The captures {Describe(parameter)} and {Describe(known.Parameter)} would both be {closureName}.{known.Name}. Rename one.");

    private static string Describe(IParameterSymbol capture) =>
        $"'{TypeNames.Display(capture.Type)} {capture.Name}' of '{capture.ContainingSymbol.Name}'";
}
