using System.Buffers.Binary;
using SafeTasks.CompilerServices;

namespace SafeTasks.Serialization.Graphs;

/// <summary>
/// Keeps the identity of the objects in one closure, broadcast or row. The first pass writes the value as a tree, and is the only one
/// if that is what it is. Otherwise it is written again, with a mark on each object that an earlier pass met twice.
/// </summary>
internal sealed class GraphWriter
{
    /// <summary>What <see cref="EnterCollection"/> returns once it has written a reference.</summary>
    public const int Referred = -1;

    private const int MostPasses = 8;
    private const string SharedObject = "an object that is reached twice";

    /// <summary>How deep the first pass goes before it sets an object aside, and how deep later passes go if it had to.</summary>
    private const int FirstPassReach = 100, LaterReach = 6;

    private readonly ObjectTable _objects = new();
    private readonly Queue<(object Value, Cycles Type, int Depth, string? Origin)> _deferred = new();
    private byte _pass;
    private int _numbered;
    private int _openDeferring;
    private int _startDepth;
    private int _depthSkipped;
    private bool _hasShared;
    private bool _isDeep;
    private bool _hasLateCycles;
    private bool _mustRepeat;
    private object? _resumed;
    private string? _origin;
    private ArrayWindows? _windows;

    /// <summary>The next in the context's list of idle writers.</summary>
    public GraphWriter? NextIdle { get; set; }

    public bool IsFirstPass => _pass == 1;

    /// <summary>The position of each node of the JSON and XML trees met so far, so that a tree is walked once for all its nodes.</summary>
    public Dictionary<object, int>? NodePositions { get; set; }

    public void Write<T>(ref WireWriter writer, Formatter<T> formatter, T value, WriteContext context)
    {
        var start = new WriteStart(ref writer, context);
        _pass = 1;
        _startDepth = context.Depth;
        formatter.Write(ref writer, value, context);
        if (_mustRepeat || _windows is not null)
            Repeat(ref writer, formatter, value, context, start);
        start.End(context);
        Clear();
    }

    /// <summary>Writes a reference in place of the object and returns true, or leaves the object to its formatter.</summary>
    /// <param name="writer">Where it goes.</param>
    /// <param name="value">The object.</param>
    /// <param name="type">What it is declared as.</param>
    /// <param name="cycles">Null unless a reader can make the object before it has its members.</param>
    /// <param name="context">The write.</param>
    public bool TryRefer(ref WireWriter writer, object value, Type type, Cycles? cycles, WriteContext context)
    {
        if (value == _resumed)
        {
            _resumed = null;
            return false;
        }

        ref var met = ref _objects[_objects.IndexOf(value, type)];
        if (met.Pass == _pass)
        {
            Refer(ref writer, ref met, context);
            return true;
        }

        _mustRepeat |= met.WasAskedFor && met.Pass == 0;
        met.Pass = _pass;
        if (cycles is not null && ShouldDefer(met.IsShared, context))
        {
            met.Number = _numbered++;
            var origin = _origin ?? context.OutermostMember(_startDepth);
            _deferred.Enqueue((value, cycles, _depthSkipped + context.Depth - _startDepth, origin));
            writer.WriteExtension(Extension.Deferred, []);
            return true;
        }

        if (met.IsShared)
            Mark(ref writer, ref met);
        return false;
    }

    /// <summary>Writes a reference, or else an object that is in no cycle through a formatter that may or may not ask for one.</summary>
    public void WriteOnce(ref WireWriter writer, object value, IUntypedFormatter formatter, WriteContext context)
    {
        if (TryRefer(ref writer, value, formatter.Type, cycles: null, context))
            return;

        _resumed = value;
        formatter.WriteObject(ref writer, value, context);
        _resumed = null;
    }

    /// <summary>Returns <see cref="Referred"/>, or what to give to <see cref="LeaveCollection"/> after the items.</summary>
    public int EnterCollection(ref WireWriter writer, object collection, Type family, WriteContext context)
    {
        var index = _objects.IndexOf(collection, family);
        ref var met = ref _objects[index];
        if (met.Pass == _pass)
        {
            if (met.IsOpen)
                NoteCycle(ref met, context);
            Refer(ref writer, ref met, context);
            return Referred;
        }

        if (met.WasCopied)
        {
            context.NeedFormat(3, "a collection that an earlier member holds with a base type for its items");
            throw context.Refuse("an earlier member holds the same collection with a base type for its items, and cannot name their real "
                + "type. Declare both members with the same item type.");
        }

        met.Pass = _pass;
        met.IsOpen = true;
        if (met.IsShared)
        {
            Mark(ref writer, ref met);
            met.DefersItems |= _hasLateCycles;
            _openDeferring += met.DefersItems ? 1 : 0;
        }

        return index;
    }

    public void LeaveCollection(int index)
    {
        ref var met = ref _objects[index];
        met.IsOpen = false;
        _openDeferring -= met.DefersItems ? 1 : 0;
        met.DefersItems |= met.IsInCycle;
    }

    /// <summary>Whether the items of a collection may be written through a read-only view of it, because nothing else reaches it.</summary>
    public bool TryClaim(object collection, Type family)
    {
        ref var met = ref _objects[_objects.IndexOf(collection, family)];
        if (met.IsShared || met.Pass == _pass)
            return false;

        met.Pass = _pass;
        return true;
    }

    /// <summary>Whether a collection is to be written as one of a base type, because it has not been with its real item type.</summary>
    public bool TryCopy(object collection, Type realFamily)
    {
        ref var met = ref _objects[_objects.IndexOf(collection, realFamily)];
        return met.WasCopied = met.Pass != _pass;
    }

    /// <summary>Notes a memory or a segment. Later passes are told if it shares its items, and in which array they ship.</summary>
    public (Array Block, int Offset)? MeetWindow(ArrayWindows.Window window, Type family, bool isWritable)
    {
        if (IsFirstPass)
            (_windows ??= new()).Add(window, family, isWritable);
        return _windows is not null && _windows.TryGetBlock(window, out var place) ? place : null;
    }

    /// <summary>Whether the object is in the value. If it turns up only later, the value is written again.</summary>
    public bool HasMet(object value) => _objects.HasMet(value, value.GetType());

    private void Repeat<T>(ref WireWriter writer, Formatter<T> formatter, T value, WriteContext context, WriteStart start)
    {
        WriteDeferred(ref writer, context);
        _mustRepeat |= _windows?.FindShared(_objects) == true;
        var deferredCount = 0;
        while (_mustRepeat)
        {
            if (++_pass > MostPasses)
                throw context.Refuse("its objects keep changing while it is written. Check that no other thread changes them.");

            start.Restore(ref writer, context);
            _mustRepeat = false;
            _numbered = 0;
            if (_hasShared)
            {
                context.NeedFormat(2, SharedObject);
                writer.WriteArrayHeader(2 + deferredCount);
                writer.WriteExtension(Extension.Graph, []);
            }

            formatter.Write(ref writer, value, context);
            var announced = deferredCount;
            deferredCount = WriteDeferred(ref writer, context);
            _mustRepeat |= deferredCount != announced;
        }
    }

    private int WriteDeferred(ref WireWriter writer, WriteContext context)
    {
        var count = 0;
        for (; _deferred.TryDequeue(out var next); count++)
        {
            var member = context.Member;
            _resumed = next.Value;
            _depthSkipped = next.Depth;
            _origin = next.Origin;
            context.Member = next.Type.PathFrom(_origin);
            next.Type.Write(ref writer, next.Value, context);
            context.Member = member;
        }

        _depthSkipped = 0;
        _origin = null;
        return count;
    }

    // An entity graph can be wide and yet, followed depth first, thousands of levels deep. So its shared objects go after the value.
    private bool ShouldDefer(bool isShared, WriteContext context)
    {
        var depth = context.Depth - _startDepth;
        if (IsFirstPass)
        {
            var isTooFar = depth > 0 && depth >= Math.Min(FirstPassReach, (context.Options.MaxDepth - _startDepth) / 2);
            _isDeep |= isTooFar;
            _mustRepeat |= isTooFar;
            return isTooFar;
        }

        if (_depthSkipped > 0 && _depthSkipped + context.Depth >= context.Options.MaxDepth)
            throw context.PastMaxDepth();
        return _openDeferring > 0 || (_isDeep && isShared && depth >= LaterReach);
    }

    // A reader makes a collection from its items. So those that lead back to it are deferred, which the next pass knows to do.
    private void NoteCycle(ref MetObject collection, WriteContext context)
    {
        // No reader can make an array of structs that hold windows on it, but it can make each window from its own items.
        if (collection.DefersItems && _windows?.TryStopSharing(collection.Value) != true)
        {
            throw context.Refuse(
                "it is a collection that holds itself, with no object of a class in between. Put the collection in a class.");
        }

        collection.IsInCycle = true;
        _mustRepeat = true;

        // Deferring changes the order, which can bare further cycles. Suspecting every shared collection ends that.
        _hasLateCycles |= !IsFirstPass;
    }

    private void Mark(ref WireWriter writer, ref MetObject met)
    {
        met.Number = _numbered++;
        writer.WriteArrayHeader(2);
        writer.WriteExtension(Extension.Shared, []);
    }

    private void Refer(ref WireWriter writer, ref MetObject met, WriteContext context)
    {
        context.NeedFormat(2, SharedObject);
        _mustRepeat |= !met.IsShared;
        _hasShared = met.IsShared = true;
        Span<byte> number = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(number, met.Number);
        writer.WriteExtension(Extension.Reference, number[..(met.Number <= byte.MaxValue ? 1 : met.Number <= ushort.MaxValue ? 2 : 4)]);
    }

    private void Clear()
    {
        _objects.Clear();
        NodePositions = null;
        _windows = null;
        if (_pass > 1)
        {
            _deferred.TrimExcess();
            _numbered = 0;
            _hasShared = _isDeep = _hasLateCycles = false;
        }
    }
}
