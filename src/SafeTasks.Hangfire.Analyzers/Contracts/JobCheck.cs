using Microsoft.CodeAnalysis;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>Loads a stored job into a compilation, step by step as Hangfire would: its types, its method, and its arguments.</summary>
internal sealed class JobCheck(Compilation compilation, JsonRules rules)
{
    private readonly StoredTypes _types = new(compilation);

    public JobLoader Loader { get; } = new(compilation);

    public List<JobFault> Faults(StoredJob job)
    {
        var faults = new List<JobFault>();
        var owner = Find(job.Type, faults, $" with a public method {job.Signature}");
        var parameters = job.Arguments.Select(argument => Find(argument.Type, faults)).OfType<ITypeSymbol>().ToList();
        if (owner is null || parameters.Count < job.Arguments.Count)
            return faults;

        var keep = $"Keep a public {job.Signature} on '{owner.Name}', which can call the new code";
        if (Loader.Find(owner, job.Method, parameters) is not { } method)
            return [new($"'{owner.Name}' has no method {job.Signature} any more", keep)];
        if (JobLoader.Objection(method) is { } objection)
            return [new($"{job.Signature} {objection}", "Make it public, and let it return a Task if it is async")];

        var fit = new JsonFit(job, rules, this);
        foreach (var (argument, parameter) in job.Arguments.Zip(method.Parameters, (argument, parameter) => (argument, parameter)))
        {
            if (argument.Name != parameter.Name && method.Parameters.Any(other => other.Name == argument.Name))
                faults.Add(new($"the stored '{argument.Name}' would arrive as '{parameter.Name}'", "Keep the parameters in their order"));
            fit.Read(argument.Value, parameter.Type, default, parameter.Name);
        }

        return [.. faults, .. fit.Faults];
    }

    public bool Exists(string type) => _types.FirstMissing(type) is null;

    /// <summary>Null if the type is not where it was. That is a fault, unless the app's own type resolver deals with its name.</summary>
    public ITypeSymbol? Find(string name, List<JobFault> faults, string purpose = "")
    {
        if (_types.FirstMissing(name) is not { } missing)
            return _types.Find(name);

        var (type, assembly) = StoredTypes.Split(missing);
        if (!rules.Settings.ResolverTexts.Any(text => Names(text, type, assembly)))
            faults.Add(Missing(type, assembly, name.StartsWith(missing, StringComparison.Ordinal) ? purpose : ""));
        return null;
    }

    private static bool Names(string text, string type, string? assembly) => text.Split(',')
        .Select(part => part.Trim(' ', '.'))
        .Where(part => part.Length > 0)
        .ToList() is [var first, ..] && (first == assembly || $".{type}.".Replace('+', '.').Contains($".{first.Replace('+', '.')}."));

    private JobFault Missing(string type, string? assembly, string purpose)
    {
        const string Map = "or map the old name with UseTypeResolver";
        var shown = type.Replace('+', '.');
        if (assembly is null || _types.AssemblyWith(type) is not { } home)
        {
            return assembly is not null && _types.Assembly(assembly) is null
                ? new($"the project no longer has the assembly '{assembly}', which held '{shown}'", $"Keep it, {Map}")
                : new($"there is no type '{shown}' any more", $"Keep a type of that name{purpose}, {Map}");
        }

        return new($"'{shown}' has moved from the assembly '{assembly}' to '{home}'", _types.Assembly(assembly) is null
            ? $"Keep <AssemblyName>{assembly}</AssemblyName>, {Map}"
            : $"Add [assembly: TypeForwardedTo(typeof({type.Split('+')[0]}))] to '{assembly}', {Map}");
    }
}
