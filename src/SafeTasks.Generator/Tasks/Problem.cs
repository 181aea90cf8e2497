using Microsoft.CodeAnalysis;

namespace SafeTasks.Generator.Tasks;

/// <summary>The number is that of the diagnostic, as in SAFE001.</summary>
internal enum ProblemKind
{
    ReportedElsewhere = 0,
    NotAMethodWithBody = 1,
    ContainerNotPartial = 2,
    ByReference = 3,
    BadTypeArguments = 4,
    AsyncVoid = 5,
    NoShape = 6,
    BadId = 7,
    NameClash = 8,
    ConflictingMarks = 9,
    BadRowOptions = 12,
    NotInline = 105,
    BadFactory = 301,
}

/// <summary>A mistake in a task's declaration. The generator only needs to know that there is one; an analyzer reports it.</summary>
internal sealed record Problem(ProblemKind Kind, ISymbol At, string Message);
