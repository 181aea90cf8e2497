using SafeTasks.CompilerServices;
using SafeTasks.Engine.Files;

namespace SafeTasks.Csv;

/// <summary>The options, on their way to the task that surveys or to the one that reads. The encoding goes with each range.</summary>
internal sealed record ReadingClosure(TaskDefinition Definition, CsvOptions Options) : ITaskClosure
{
    private const string Shape = """
        object @captures
          0 Culture: CultureInfo
          1 Separator: Char
          2 HasHeader: Boolean
          3 SkipLines: Int32
          4 ExactText: Boolean
        """;

    private const int Members = 5;

    public static TaskIdentity Identify(string id) => BuiltInTasks.Identify(id, "ReadCsv", Shape);

    public static ReadingClosure Read(TaskDefinition definition, ref WireReader reader, ReadContext context)
    {
        context.EnterArray(ref reader, Members);
        var options = new CsvOptions
        {
            Culture = EverydayFormatters.CultureInfo.Read(ref reader, context),
            Separator = Formatters.Char.Read(ref reader, context) is not '\0' and var separator ? separator : null,
            HasHeader = reader.ReadBoolean(),
            SkipLines = reader.ReadInt32() is >= 0 and var lines ? lines : null,
            ExactText = reader.ReadBoolean(),
        };
        context.Leave();
        return new(definition, options);
    }

    public void Write(ref WireWriter writer, WriteContext context)
    {
        writer.WriteArrayHeader(Members);
        EverydayFormatters.CultureInfo.Write(ref writer, Options.Culture, context);
        Formatters.Char.Write(ref writer, Options.Separator ?? '\0', context);
        writer.Write(Options.HasHeader);
        writer.Write(Options.SkipLines ?? -1);
        writer.Write(Options.ExactText);
    }
}
