using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Symbols;
using SafeTasks.Hangfire.Analyzers;

namespace SafeTasks.Hangfire.CodeFixes.Evidence;

/// <summary>All the code around a job: the solution's projects and their packages. A library is only a part of that.</summary>
internal sealed class Application
{
    private static readonly SymbolDisplayFormat NameFormat = SymbolDisplayFormat.FullyQualifiedFormat
        .AddMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.ExpandValueTuple);

    private readonly Solution _solution;
    private readonly Dictionary<ProjectId, HangfireUse> _uses = [];

    private Application(Solution solution) => _solution = solution;

    public IEnumerable<HangfireUse> Uses => _uses.Values;

    private IEnumerable<ProjectId> Programs => _uses.Keys.Where(IsProgram);

    /// <summary>Null if no program in sight has the project, since then its classes, filters and servers are unknown.</summary>
    public static async Task<Application?> AroundAsync(Project caller, CancellationToken cancellationToken)
    {
        var application = new Application(caller.Solution);
        foreach (var project in caller.Solution.Projects.Where(project => project.Language == LanguageNames.CSharp))
        {
            if (await project.GetCompilationAsync(cancellationToken).ConfigureAwait(false) is { } compilation)
                application._uses[project.Id] = HangfireUse.Of(compilation, cancellationToken);
        }

        return application.Programs.Any(program => application.Within(program).Contains(caller.Id)) ? application : null;
    }

    /// <summary>A name that is the same in every project.</summary>
    public static string NameOf(ITypeSymbol type) => type.ToDisplayString(NameFormat);

    public static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol scope) =>
        scope.GetTypeMembers().SelectMany(type => TypesIn(type).Prepend(type))
            .Concat((scope as INamespaceSymbol)?.GetNamespaceMembers().SelectMany(TypesIn) ?? []);

    /// <summary>Whether a task with these attributes would go unnoticed, and be run as the plain job is.</summary>
    public bool TreatsAlike(IEnumerable<JobAttribute> attributes, Compilation caller)
    {
        var applied = attributes.SelectMany(attribute => attribute.Data.AttributeClass!.SelfAndBases()).Select(SymbolFacts.DottedName)
            .Concat(Uses.SelectMany(use => use.LooseFilters));
        var activators = caller.GetTypeByMetadataName("Hangfire.JobActivator") is { } activator ? SubtypesOf(activator) : [];
        return !Uses.Any(use => use.ReadsEveryJob || use.ReadingFilters.Overlaps(applied) || (use.RegistersTasks && !use.KeepsJobCulture))
            && activators.All(type => JobReads.IsOfEngine(type.ContainingAssembly));
    }

    /// <summary>Whether every server that can run the plain job will have the task.</summary>
    public bool ServersWouldHave(INamedTypeSymbol owner, TaskHome home)
    {
        var servers = Programs.Where(program => Within(program).Any(part => _uses[part].StartsServer) && Sees(program, owner)).ToList();

        // A program's own job can run nowhere else. A library's may run on a server that is out of sight.
        return servers.Count == 0
            ? home.IsBesideOwner && IsProgram(home.Project.Id)
            : servers.All(server => HostsOf(home.Project.Id).Any(host => Within(server).Contains(host.Project)));
    }

    /// <summary>The projects that can register the catalog of a project.</summary>
    public IEnumerable<(ProjectId Project, HangfireUse Use)> HostsOf(ProjectId home) =>
        from pair in _uses
        where pair.Value.SetUp.Places.Count > 0 && HangfireTypes.AreInUse(pair.Value.Compilation) && Within(pair.Key).Contains(home)
        select (pair.Key, pair.Value);

    /// <summary>The types that derive from one, also the internal ones of packages. Of the framework's, only the user's own.</summary>
    public List<INamedTypeSymbol> SubtypesOf(INamedTypeSymbol type)
    {
        var found = new Dictionary<(string, string), INamedTypeSymbol>();
        var pending = new Queue<INamedTypeSymbol>([type]);
        while (pending.Count > 0)
        {
            foreach (var child in ChildrenOf(pending.Dequeue()).Where(child => !found.ContainsKey(KeyOf(child))))
            {
                found[KeyOf(child)] = child;
                pending.Enqueue(child);
            }
        }

        return [.. found.Values];
    }

    private static (string, string) KeyOf(INamedTypeSymbol type) => (type.ContainingAssembly.Name, NameOf(type));

    private static bool Sees(IAssemblySymbol assembly, ISymbol symbol) =>
        assembly.Name == symbol.ContainingAssembly.Name
        || assembly.Modules.Any(module => module.ReferencedAssemblies.Any(other => other.Name == symbol.ContainingAssembly.Name));

    private static bool MayBe(INamedTypeSymbol? declared, INamedTypeSymbol type) =>
        declared?.Name == type.Name
        && NameOf(declared.OriginalDefinition) == NameOf(type.OriginalDefinition)
        && (NameOf(declared) == NameOf(type)
            || declared.Parts().Concat(type.Parts()).Any(part => part is ITypeParameterSymbol)
            || type.TypeParameters.Any(parameter => parameter.Variance != VarianceKind.None));

    private IEnumerable<INamedTypeSymbol> ChildrenOf(INamedTypeSymbol type) => type.IsSealed ? [] : Uses
        .Select(use => use.Compilation)
        .SelectMany(project => (type.IsInFramework() ? [] : project.SourceModule.ReferencedAssemblySymbols).Add(project.Assembly))
        .Distinct<IAssemblySymbol>(SymbolEqualityComparer.Default)
        .Where(assembly => Sees(assembly, type))
        .SelectMany(assembly => TypesIn(assembly.GlobalNamespace))
        .Where(child => child.Interfaces.Prepend(child.BaseType).Any(parent => MayBe(parent, type)));

    private bool Sees(ProjectId program, ISymbol symbol) => Within(program).Any(part => Sees(_uses[part].Compilation.Assembly, symbol));

    private bool IsProgram(ProjectId project) =>
        _uses[project].Compilation.Options.OutputKind is OutputKind.ConsoleApplication or OutputKind.WindowsApplication;

    private IEnumerable<ProjectId> Within(ProjectId project) => _solution.GetProjectDependencyGraph()
        .GetProjectsThatThisProjectTransitivelyDependsOn(project).Add(project).Where(_uses.ContainsKey);
}
