using Hangfire.Common;
using SafeTasks.Hangfire.Exact;

namespace SafeTasks;

/// <summary>For a client or server that does not use Hangfire's global filters.</summary>
public static class ExactJobArgumentsExtensions
{
    /// <summary>A provider with the same filters in the same order, between those that store and restore exact arguments.</summary>
    public static IJobFilterProvider WithExactArguments(this IJobFilterProvider provider)
    {
        ArgumentNullException.ThrowIfNull(provider);
        return new Surrounded(provider);
    }

    private sealed class Surrounded(IJobFilterProvider inner) : IJobFilterProvider
    {
        public IEnumerable<JobFilter> GetFilters(Job job) =>
        [
            new(RestoringFilter.Instance, JobFilterScope.Global, order: null),
            .. inner.GetFilters(job).Where(filter => filter.Instance is not (RestoringFilter or StoringFilter)),
            new(StoringFilter.Instance, JobFilterScope.Global, order: null),
        ];
    }
}
