using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace SafeTasks.Spark;

/// <summary>Writes a step's rows as Spark reads them: as one column of structs. A report is a last row with nothing else in it.</summary>
/// <param name="hasReport">Whether the column for the report follows the step's own.</param>
/// <param name="send">Takes whole messages, so that the stream can be ended after any of them.</param>
internal sealed class ArrowOutput(bool hasReport, Action<ReadOnlyMemory<byte>> send) : IDisposable
{
    private readonly MemoryStream _messages = new();
    private IReadOnlyList<Field> _columns = Parcel.Schema.FieldsList;
    private ArrowStreamWriter? _writer;

    /// <summary>Disposes the batch. Until then it is alive, as it must be: its memory is freed when it is collected.</summary>
    public void Write(RecordBatch batch)
    {
        _columns = batch.Schema.FieldsList;
        using (batch)
            Write(hasReport ? batch.Arrays.Append(Nulls(BinaryType.Default, batch.Length)) : batch.Arrays, batch.Length);
    }

    public void WriteReport(byte[] report)
    {
        using var value = new BinaryArray.Builder().Append(report.AsSpan()).Build();
        Write([.. _columns.Select(column => Nulls(column.DataType, length: 1)), value], length: 1);
    }

    public void Dispose()
    {
        _writer?.Dispose();
        _messages.Dispose();
    }

    private static IArrowArray Nulls(IArrowType type, int length) => ArrowArrayFactory.BuildArray(NullData(type, length));

    private static ArrayData NullData(IArrowType type, int length)
    {
        var validity = Zeros((length + 7) / 8);
        var offsets = Zeros((length + 1) * sizeof(int));
        (ArrowBuffer[] Buffers, ArrayData[]? Children) parts = type switch
        {
            StructType row => ([validity], [.. row.Fields.Select(field => NullData(field.DataType, length))]),
            NestedType items => ([validity, offsets], [NullData(items.Fields[0].DataType, length: 0)]),
            FixedWidthType value => ([validity, Zeros(((length * value.BitWidth) + 7) / 8)], null),
            _ => ([validity, offsets, ArrowBuffer.Empty], null),
        };
        return new ArrayData(type, length, nullCount: length, offset: 0, parts.Buffers, parts.Children);

        static ArrowBuffer Zeros(int bytes) => new(new byte[bytes]);
    }

    private void Write(IEnumerable<IArrowArray> arrays, int length)
    {
        var rowType = new StructType(hasReport ? [.. _columns, new(Report.Column, BinaryType.Default, nullable: true)] : _columns);
        var schema = new Schema([new Field("row", rowType, nullable: true)], metadata: null);
        _writer ??= new ArrowStreamWriter(_messages, schema, leaveOpen: true);
        _writer.WriteRecordBatch(new RecordBatch(schema, [new StructArray(rowType, length, arrays, ArrowBuffer.Empty)], length));
        send(_messages.GetBuffer().AsMemory(0, (int)_messages.Length));
        _messages.SetLength(0);
    }
}
