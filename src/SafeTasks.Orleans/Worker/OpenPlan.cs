using System.Security.Cryptography;
using SafeTasks.Engine.Remote;

namespace SafeTasks.Cluster;

/// <summary>A plan on a silo, for as long as its lease lasts. Its large parts arrive in pieces.</summary>
internal sealed class OpenPlan
{
    private readonly Lock _gate = new();
    private readonly Dictionary<int, PartUpload> _uploads = [];

    public OpenPlan(ReceivedPlan plan, TimeSpan lease)
    {
        Plan = plan;
        Lease = new Lease(lease);
        Lease.Ended.UnsafeRegister(_ => Release(), null);
    }

    public ReceivedPlan Plan { get; }

    public Lease Lease { get; }

    public int[] FindMissingParts()
    {
        lock (_gate)
            return [.. Plan.MissingParts];
    }

    /// <summary>Takes the next pieces of a part. False if the plan is closed or the part arrived damaged.</summary>
    public bool Upload(int index, int offset, ReadOnlyMemory<byte>[] pieces)
    {
        lock (_gate)
        {
            if (Lease.Ended.IsCancellationRequested)
                return false;

            if (!Plan.MissingParts.Contains(index))
                return true;

            var part = Plan.Parts[index];
            var upload = _uploads.GetValueOrDefault(index) ?? (_uploads[index] = new PartUpload(part.Length));
            if (!upload.Append(offset, pieces))
                return true;

            using (upload)
            {
                // Other drivers will trust this hash, so it is checked and not taken on trust.
                _uploads.Remove(index);
                if (part.Hash is not null && upload.Hash != part.Hash)
                    return false;

                Plan.Supply(index, upload.Bytes);
                return true;
            }
        }
    }

    private void Release()
    {
        lock (_gate)
        {
            Plan.Dispose();
            foreach (var upload in _uploads.Values)
                upload.Dispose();
        }
    }

    private sealed class PartUpload(int length) : IDisposable
    {
        private readonly IncrementalHash _hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        private int _received;

        public byte[] Bytes { get; } = GC.AllocateUninitializedArray<byte>(length);

        public string Hash => Convert.ToHexString(_hash.GetCurrentHash());

        /// <summary>Ignores pieces that have come before, and says whether the part is whole.</summary>
        public bool Append(int offset, ReadOnlyMemory<byte>[] pieces)
        {
            foreach (var piece in offset == _received ? pieces : [])
            {
                piece.CopyTo(Bytes.AsMemory(_received));
                _hash.AppendData(piece.Span);
                _received += piece.Length;
            }

            return _received == Bytes.Length;
        }

        public void Dispose() => _hash.Dispose();
    }
}
