using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Flow;

/// <summary>One mistake. In the message, {0} is the task, {1} the subject, {2} the calls, {3} the detail and {4} the others.</summary>
internal sealed record Finding(SyntaxNode Site, CallChain? Via, string Subject)
{
    /// <summary>The diagnostic's property that holds the documentation id of <see cref="Symbol"/>.</summary>
    public const string SymbolKey = "Symbol";

    public Finding(Effect effect, string subject)
        : this(effect.Site, effect.Via, subject) => IsCertain = !effect.IsPresumed;

    /// <summary>False where the code could be right after all, which makes an error a warning.</summary>
    public bool IsCertain { get; init; } = true;

    public string Detail { get; init; } = "";

    /// <summary>A sentence about further subjects that have the same cause.</summary>
    public string Others { get; init; } = "";

    /// <summary>What a code fix has to change. Its declaration becomes the diagnostic's additional location.</summary>
    public ISymbol? Symbol { get; init; }

    public Diagnostic ToDiagnostic(DiagnosticDescriptor descriptor, WorkerCode code)
    {
        var declaration = Symbol?.Locations.Where(location => location.IsInSource && code.Facts.Source.Declares(Symbol));
        var properties = ImmutableDictionary<string, string?>.Empty.Add(SymbolKey, Symbol?.GetDocumentationCommentId());
        object[] words = [code.Title, Subject, CallChain.Describe(Via), Detail, Others];
        var usual = descriptor.DefaultSeverity;
        var severity = usual == DiagnosticSeverity.Error && !IsCertain ? DiagnosticSeverity.Warning : usual;
        return Diagnostic.Create(descriptor, Site.GetLocation(), severity, declaration, properties, words);
    }
}
