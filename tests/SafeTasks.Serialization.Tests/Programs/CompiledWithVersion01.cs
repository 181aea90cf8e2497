// A library with the code that version 0.1 generated for it. It is compiled without the generator, and never changes.
#nullable disable
using MessagePack;
using SafeTasks.CompilerServices;
using SafeTasks.Generated.InnerFormatters.Global;

[assembly: PublishedType(
    typeof(IDocument),
    HasPrivateState = false,
    Formatter = typeof(IDocumentFormatter),
    Shape = "object @value\n  0 value: @IDocument\nunion @IDocument\n  0: @Invoice\nmap @Invoice\n"
        + "  0 Number: String\n  1 Total: @Money\n  2 Attached: List<@IDocument>\n"
        + "object @Money\n  0 Amount: Decimal\n  1 Currency: String")]

public interface IDocument;

public sealed record Invoice(string Number, Money Total, List<IDocument> Attached) : IDocument;

public static class Billing
{
    public static int Send(IDocument document, int copies) => copies;

    public sealed record SendClosure(IDocument Document, int Copies = 1)
        : IJobTask<int>, ITaskClosure<SendClosure>
    {
        static TaskDefinition ITaskClosure<SendClosure>.Definition => Definition.Instance;

        TaskDefinition ITaskClosure.Definition => Definition.Instance;
        public override string ToString() => "SendClosure { Document, Copies }";

        private sealed class Definition() : JobDefinition<SendClosure, int>(Identity)
        {
            public static readonly Definition Instance = new();

            private static TaskIdentity Identity => new(
                id: "Billing.Send",
                name: "Billing.Send",
                fingerprint: "42411FCCC6E59CCA010002010001010003010002",
                shape: """
                    object @captures
                      0 Document: @IDocument
                      1 Copies: Int32 optional
                    union @IDocument
                      0: @Invoice
                    map @Invoice
                      0 Number: String
                      1 Total: @Money
                      2 Attached: List<@IDocument>
                    object @Money
                      0 Amount: Decimal
                      1 Currency: String
                    """);

            protected override RowType<int> Output => RowType.Of(Formatters.Int32, "26E003A3B63DDCAB");

            protected override void Write(ref MessagePackWriter writer, SendClosure closure, WriteContext context)
            {
                context.Enter();
                writer.WriteArrayHeader(2);
                IDocumentFormatter.Instance.Write(ref writer, closure.Document, context.At("Document"));
                Formatters.Int32.Write(ref writer, closure.Copies, context.At("Copies"));
                context.Leave();
            }

            protected override SendClosure Read(ref MessagePackReader reader, ReadContext context)
            {
                context.EnterArray(ref reader, 2);
                var document = IDocumentFormatter.Instance.Read(ref reader, context.At("Document"));
                var copies = context.IsAbsent(ref reader) ? 1 : Formatters.Int32.Read(ref reader, context.At("Copies"));
                context.Leave();
                return new SendClosure(document, copies);
            }

            protected override ValueTask<JobWorker<int>> OpenAsync(SendClosure closure, ResourceOwner resources) =>
                new(new Worker(closure));

            private sealed class Worker(SendClosure closure) : JobWorker<int>
            {
                public override ValueTask<int> RunAsync() => new(result: Billing.Send(closure.Document, closure.Copies));
            }
        }
    }
}

public sealed class IDocumentFormatter : Formatter<IDocument>
{
    public static readonly IDocumentFormatter Instance = new();
    public override void Write(ref MessagePackWriter writer, IDocument value, WriteContext context)
    {
        switch (value)
        {
            case null:
                writer.WriteNil();
                break;
            case Invoice invoice:
                context.WriteCase(ref writer, 0, InvoiceFormatter.Instance, invoice);
                break;
            default:
                throw context.UndeclaredSubtype(value, typeof(IDocument));
        }
    }
    public override IDocument Read(ref MessagePackReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;

        switch (context.ReadCase(ref reader))
        {
            case 0:
                return InvoiceFormatter.Instance.Read(ref reader, context);
            default:
                throw context.Corrupt();
        }
    }
}

internal sealed class InvoiceFormatter : Formatter<Invoice>
{
    public static readonly InvoiceFormatter Instance = new();

    private static readonly Formatter<List<IDocument>> s_attached = Formatters.List(IDocumentFormatter.Instance);

    public override void Write(ref MessagePackWriter writer, Invoice value, WriteContext context)
    {
        if (value is null)
        {
            writer.WriteNil();
            return;
        }

        context.Enter(value, typeof(Invoice));
        writer.WriteMapHeader(3);
        writer.Write("Number");
        Formatters.String.Write(ref writer, value.Number, context.At("Number"));
        writer.Write("Total");
        MoneyFormatter.Instance.Write(ref writer, value.Total, context.At("Total"));
        writer.Write("Attached");
        s_attached.Write(ref writer, value.Attached, context.At("Attached"));
        context.Leave();
    }

    public override Invoice Read(ref MessagePackReader reader, ReadContext context)
    {
        if (reader.TryReadNil())
            return null;

        context.EnterMap(ref reader, 3);
        context.ReadKey(ref reader, "Number");
        var number = Formatters.String.Read(ref reader, context.At("Number"));
        context.ReadKey(ref reader, "Total");
        var total = MoneyFormatter.Instance.Read(ref reader, context.At("Total"));
        context.ReadKey(ref reader, "Attached");
        var attached = s_attached.Read(ref reader, context.At("Attached"));
        context.Leave();

        return new Invoice(number, total, attached);
    }
}
