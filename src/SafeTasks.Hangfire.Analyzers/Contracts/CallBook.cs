using Microsoft.CodeAnalysis;
using SafeTasks.Generator.Contracts;
using SafeTasks.Hangfire.Analyzers.Json;

namespace SafeTasks.Hangfire.Analyzers.Contracts;

/// <summary>A recorded job that today's code would fail.</summary>
internal sealed record BrokenJob(CallEntry Entry, StoredJob Job, List<JobFault> Faults);

/// <summary>The recorded plain calls of a project beside the code that it has now.</summary>
internal sealed class CallBook
{
    private readonly IReadOnlyList<CallEntry> _entries;
    private readonly ContractOptions _options;
    private readonly JobCheck _check;
    private readonly HashSet<string> _recorded;
    private readonly Lazy<List<CurrentJob>> _current;
    private readonly Lazy<List<BrokenJob>> _broken;

    public CallBook(IReadOnlyList<CallEntry> entries, Compilation compilation, ContractOptions options, CancellationToken cancellationToken)
    {
        var rules = new JsonRules(compilation);
        (_entries, _options, _check) = (entries, options, new(compilation, rules));
        Recorder = new(compilation, rules, _check);
        _recorded = [.. Released.Select(entry => StoredJob.From(entry).Essence())];
        _current = new(() => Recorder.All(cancellationToken));
        _broken = new(() => [.. Released.Select(Judge).OfType<BrokenJob>()]);
    }

    public JobRecorder Recorder { get; }

    /// <summary>What this build reports. An update takes from another framework's file only what loads.</summary>
    public IEnumerable<BrokenJob> Broken => _broken.Value.Where(broken =>
        !IsRetiring(broken.Entry) && !(_options.IsBorrowing && (_options.IsUpdating || !IsCalled(broken.Job))));

    private IEnumerable<CallEntry> Released => _entries.Where(entry => !entry.IsRetired);

    public bool IsRecorded(StoredJob job) => _recorded.Contains(job.Essence());

    /// <summary>The calls that seem to have taken the job's place: those of its method, or else the new ones most like it.</summary>
    public List<CurrentJob> SuccessorsOf(StoredJob old) => _current.Value
        .GroupBy(current => Likeness(old, current.Job))
        .Where(alike => alike.Key > 0)
        .OrderByDescending(alike => alike.Key)
        .FirstOrDefault()?.ToList() ?? [];

    /// <summary>Every recorded entry, and one for each job that has none. A job that still loads is never retired.</summary>
    public List<CallEntry> Updated()
    {
        var broken = _broken.Value.ConvertAll(job => job.Entry);
        var kept = _entries.Where(entry => !(_options.IsBorrowing && broken.Contains(entry)))
            .Select(entry => IsRetiring(entry) && broken.Contains(entry) ? entry with { IsRetired = true } : entry);
        var working = new HashSet<string>(Released.Except(broken).Select(entry => StoredJob.From(entry).Essence()));
        var added = _current.Value.Where(current => working.Add(current.Job.Essence())).Select(current => current.Job.ToEntry());
        return [.. kept.Concat(added).GroupBy(entry => entry.Tag, (_, copies) => copies.Last())];
    }

    private int Likeness(StoredJob old, StoredJob job)
    {
        var parameters = job.HasParametersOf(old) ? 1 : 0;
        if (job.Id == old.Id)
            return 8 + (2 * parameters) + (IsRecorded(job) ? 0 : 1);
        if (IsRecorded(job))
            return 0;

        var names = (job.Method == old.Method ? 3 : 0) + (job.Type == old.Type ? 2 : 0);
        return names + (old.Arguments.Count > 0 ? 2 * parameters : parameters);
    }

    private bool IsCalled(StoredJob job) => _current.Value.Exists(current => current.Job.Id == job.Id);

    private bool IsRetiring(CallEntry entry) => _options.Retiring.Split(' ').Any(name => name == entry.Id || name == entry.Tag);

    private BrokenJob? Judge(CallEntry entry)
    {
        var job = StoredJob.From(entry);
        var faults = _check.Faults(job);
        if (faults.Count == 0)
            return null;

        // Hangfire never stored a stand-in's name, so if that type is gone, the one that the call names now takes its place.
        var isReplaced = job.IsStandIn && !_check.Exists(job.Type) && _current.Value.Exists(current =>
            current.Job.Method == job.Method && _check.Faults(job with { Type = current.Job.Type }).Count == 0);
        return isReplaced ? null : new(entry, job, faults);
    }
}
