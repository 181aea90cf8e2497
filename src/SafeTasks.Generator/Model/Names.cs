namespace SafeTasks.Generator.Model;

/// <summary>The framework and runtime types that generated code names.</summary>
internal static class Names
{
    public const string GeneratedNamespace = "SafeTasks.Generated";

    private const string Services = "SafeTasks.CompilerServices";
    private const string Compiler = "System.Runtime.CompilerServices";
    private const string Interop = "System.Runtime.InteropServices";

    private static readonly List<Import> Registered = [];

    public static readonly Import NotSupportedException = Add("System", "NotSupportedException");
    public static readonly Import ValueTask = Add("System.Threading.Tasks", "ValueTask");
    public static readonly Import RuntimeHelpers = Add(Compiler, "RuntimeHelpers");
    public static readonly Import UnsafeAccessor = new(Compiler, "UnsafeAccessor");
    public static readonly Import UnsafeAccessorKind = Add(Compiler, "UnsafeAccessorKind");
    public static readonly Import DecimalConstant = new(Compiler, "DecimalConstant");
    public static readonly Import Optional = new(Interop, "Optional");
    public static readonly Import DefaultParameterValue = new(Interop, "DefaultParameterValue");
    public static readonly Import Writer = Add(Services, "WireWriter");
    public static readonly Import Reader = Add(Services, "WireReader");
    public static readonly Import TaskClosure = Add("SafeTasks", "ITaskClosure");
    public static readonly Import TaskDefinition = Add("SafeTasks", "TaskDefinition");
    public static readonly Import TaskContext = Add("SafeTasks", "TaskContext");
    public static readonly Import CancellationToken = Add("System.Threading", "CancellationToken");
    public static readonly Import Formatter = Add(Services, "Formatter");
    public static readonly Import WireFormatter = Add(Services, "WireFormatter");
    public static readonly Import Formatters = Add(Services, "Formatters");
    public static readonly Import WriteContext = Add(Services, "WriteContext");
    public static readonly Import ReadContext = Add(Services, "ReadContext");
    public static readonly Import ResourceOwner = Add(Services, "ResourceOwner");
    public static readonly Import RowType = Add(Services, "RowType");
    public static readonly Import RowSequence = Add(Services, "RowSequence");
    public static readonly Import PartitionRows = Add(Services, "IPartitionRows");
    public static readonly Import TaskIdentity = Add(Services, "TaskIdentity");
    public static readonly Import PlainWorker = Add(Services, "IPlainWorker");
    public static readonly Import FlatMapTask = Add("SafeTasks", "IFlatMapTask");
    public static readonly Import FlatMapDefinition = Add(Services, "FlatMapDefinition");
    public static readonly Import TaskUse = Service("TaskUse");
    public static readonly Import GenericTasks = Service("GenericTasks");
    public static readonly Import GenericInlineTask = Service("IGenericInlineTask");
    public static readonly Import ColumnMap = Service("ColumnMap");
    public static readonly Import DictionaryColumnMap = Service("DictionaryColumnMap");
    public static readonly Import ColumnKind = Service("ColumnKind");
    public static readonly Import ColumnReader = Service("ColumnReader");
    public static readonly Import ColumnWriter = Service("ColumnWriter");

    /// <summary>Lets a declaration name what is obsolete as an error.</summary>
    public const string Obsolete = "[global::System.Obsolete(\"It depends on code that is obsolete.\")]";

    /// <summary>Goes on each type that the generator declares, and never on a type of the user's that it reopens.</summary>
    public static readonly string GeneratedCode = "[global::System.CodeDom.Compiler.GeneratedCode(\"SafeTasks.Generator\", "
        + $"\"{typeof(Names).Assembly.GetName().Version.ToString(fieldCount: 3)}\")]";

    /// <summary>Imported as an alias of a namespace, it is the keyword again, even beside a type of that name.</summary>
    public static readonly Import Var = new("", "var");

    public const string HiddenFromEditor =
        "[global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]";

    /// <summary>The names that are worth shortening in any file. Attributes are not: their lookup has rules of its own.</summary>
    public static IReadOnlyList<Import> Common => Registered;

    public static string Generic(Import type, params string?[] arguments) =>
        string.Join(", ", arguments.OfType<string>()) is { Length: > 0 } list ? $"{type}<{list}>" : type.FullName;

    public static Import Service(string name) => new(Services, name);

    public static Import Interface(TaskKind kind) => new("SafeTasks", $"I{kind}Task");

    public static Import Definition(TaskKind kind) => new(Services, $"{kind}Definition");

    public static Import Worker(TaskKind kind) => new(Services, $"{(IsCalledForEachRow(kind) ? "I" : "")}{kind}Worker");

    /// <summary>Such a task's worker is a struct, which the engine's row loop is specialised for.</summary>
    public static bool IsCalledForEachRow(TaskKind kind) =>
        kind is TaskKind.Map or TaskKind.ForEach or TaskKind.Reduce or TaskKind.Aggregate;

    private static Import Add(string @namespace, string name)
    {
        Registered.Add(new Import(@namespace, name));
        return Registered[Registered.Count - 1];
    }
}
