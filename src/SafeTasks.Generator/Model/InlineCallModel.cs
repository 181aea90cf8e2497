namespace SafeTasks.Generator.Model;

/// <summary>The file that holds the user's own code from one inline call, and the interceptor of that call.</summary>
/// <param name="HintName">The file's name.</param>
/// <param name="Definitions">The <c>#define</c> and <c>#undef</c> lines of the user's file.</param>
/// <param name="Scopes">The user's file itself, and then the namespaces around the call.</param>
/// <param name="Hosts">The user's types to reopen, outermost first, each as <c>partial class Name</c>.</param>
/// <param name="Methods">One for each lambda or method group.</param>
/// <param name="Interceptor">What the compiler calls in place of the operator.</param>
internal sealed record InlineCallModel(
    string HintName,
    EquatableArray<string> Definitions,
    EquatableArray<UsingScope> Scopes,
    EquatableArray<string> Hosts,
    EquatableArray<InlineMethodModel> Methods,
    InterceptorModel Interceptor);

internal sealed record UsingScope(string Namespace, EquatableArray<string> Directives);

internal enum BodyKind
{
    Block,
    Value,
    Statement,
}

/// <summary>A lambda or method group as an ordinary static method, in a class of its own.</summary>
internal sealed record InlineMethodModel
{
    public required string ClassName { get; init; }

    public required string ClassDeclaration { get; init; }

    public required string Summary { get; init; }

    /// <summary>Whether the function is written in obsolete code, where it may use anything else that is obsolete.</summary>
    public required bool IsObsolete { get; init; }

    public required string Signature { get; init; }

    public required EquatableArray<string> Parameters { get; init; }

    /// <summary>Declarations of the constants that the code takes from around it.</summary>
    public required EquatableArray<string> Constants { get; init; }

    /// <summary>The types whose static constructors run before the code does, each as an expression for its <c>Type</c>.</summary>
    public required EquatableArray<string> Initialized { get; init; }

    /// <summary><c>checked</c>, <c>unchecked</c> or null.</summary>
    public required string? OverflowContext { get; init; }

    public required BodyKind Kind { get; init; }

    /// <summary>The user's code, which must not be indented: it may hold string literals of several lines.</summary>
    public required string Code { get; init; }

    /// <summary>Null if a <c>#line</c> directive cannot hold it.</summary>
    public required string? Path { get; init; }

    public required int Line { get; init; }

    public required int Column { get; init; }

    public ClosureFactory? Factory { get; init; }
}

/// <summary>Makes a closure for an interceptor that cannot name it.</summary>
/// <param name="Name">The method that each container from <paramref name="Depth"/> inward gets.</param>
/// <param name="HasCaptures">Whether it takes them.</param>
/// <param name="Creation">The expression in the innermost container.</param>
/// <param name="Depth">The innermost container that the interceptor can name.</param>
/// <param name="ContainerNames">The containers' simple names, outermost first.</param>
internal sealed record ClosureFactory(string Name, bool HasCaptures, string Creation, int Depth, EquatableArray<string> ContainerNames);

/// <param name="Location">The arguments of <c>[InterceptsLocation]</c>.</param>
/// <param name="Signature">The return type and the name.</param>
/// <param name="Parameters">The receiver, and then the operator's own.</param>
/// <param name="Operator">The ordinary operator, with its receiver.</param>
/// <param name="Arguments">What that is given.</param>
/// <param name="ReturnsNull">Whether the overload returns <c>Task&lt;dynamic&gt;</c> for a task that has no result.</param>
/// <param name="AsksDelegate">Whether a task depends on type parameters of the caller.</param>
internal sealed record InterceptorModel(
    string Location,
    string Signature,
    EquatableArray<string> Parameters,
    string Operator,
    EquatableArray<string> Arguments,
    bool ReturnsNull,
    bool AsksDelegate);
