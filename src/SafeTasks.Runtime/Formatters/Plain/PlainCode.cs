using SafeTasks.Shapes;

namespace SafeTasks.Serialization;

/// <summary>A collection that can be behind <see cref="object"/>. These numbers are stored.</summary>
internal enum PlainForm
{
    Array = 1,
    List,
    ByString,
    Set,
    ByInt32,
    ByObject,
}

/// <summary>What the bytes call a plain type: its innermost item in the low six bits, then three for each collection around it.</summary>
internal readonly record struct PlainCode(int Value)
{
    /// <summary>The item that may again be anything.</summary>
    public const int Object = ItemCount - 1;

    private const int ItemCount = 64, FormBits = 3;

    public int Item => Value & (ItemCount - 1);

    /// <summary>Innermost first. Damaged bytes may give any number here.</summary>
    public IEnumerable<PlainForm> Forms
    {
        get
        {
            for (var rest = (uint)Value / ItemCount; rest != 0; rest >>= FormBits)
                yield return (PlainForm)(rest & ((1 << FormBits) - 1));
        }
    }

    public PlainCode In(PlainForm form) => new(Value | (((int)form * ItemCount) << (FormBits * Forms.Count())));

    /// <summary>The type for those who step through bytes, and look only for what is behind <paramref name="anything"/>.</summary>
    public WireType Around(WireType anything) => Forms.Aggregate(Item == Object ? anything : new(""), (item, form) => form switch
    {
        PlainForm.Array => new(WireType.Array, item),
        PlainForm.List => new("List", item),
        PlainForm.Set => new("HashSet", item),
        _ => new("Dictionary", form == PlainForm.ByObject ? anything : new(form == PlainForm.ByString ? "String" : "Int32"), item),
    });
}
