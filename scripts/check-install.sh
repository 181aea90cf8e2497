#!/usr/bin/env bash
# Packs the packages and uses them as a user would: from a local feed, in projects outside the repository.
# Prints one "ok" or "FAIL" line for each check. Native AOT needs clang or gcc, and zlib's headers.
# The checks against the releases need the git history, so they fail in a shallow clone.
set -uo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)

# NuGet caches a package by its version, so each run packs versions of its own and removes them afterwards.
run="0.0.0-check$(date +%s)"
cache=$(dotnet nuget locals global-packages --list | sed 's/^[^ ]* //')
trap 'rm -rf "$work" "$cache"/safetasks*/"$run"*' EXIT
export SafeTasksFeed="$work/feed" SafeTasksRelease01="$run-01" SafeTasksRelease02="$run-02" SafeTasksVersion

failures=0
check() {
  if "${@:2}" >"$work/log" 2>&1; then
    echo "ok   $1"
  else
    tail -n 40 "$work/log"
    echo "FAIL $1"
    failures=$((failures + 1))
  fi
}

# The build has run the analyzers already, and they take most of a compilation's time.
pack_one() { dotnet pack "$1/src/SafeTasks.$2" -o "$SafeTasksFeed" -p:PackageVersion="$SafeTasksVersion" -p:RunAnalyzers=false "${@:3}"; }

packages="Runtime Orleans Hangfire Testing Csv Spark"
pack() {
  for package in $packages; do
    pack_one "$1" "$package" "${@:2}" || return
  done
}

unpack() { mkdir "$work/$1" && git -C "$repository" archive "$1" | tar -x -C "$work/$1"; }

packs_releases() {
  unpack 471bc3e && SafeTasksVersion="$SafeTasksRelease01" pack_one "$work/471bc3e" Runtime &&
    unpack 4bf3614 && SafeTasksVersion="$SafeTasksRelease02" packages="Runtime Orleans Hangfire" pack "$work/4bf3614"
}

packs_from_clone() { git clone -q "file://$repository" "$work/clone" && pack "$work/clone" -p:RepositoryUrl="$1"; }

refuses_removed_member() {
  sed -i 's/public static string Enqueue(/internal static string Enqueue(/' "$work"/clone/src/*/Client/SafeTaskClientExtensions.cs &&
    ! pack_one "$work/clone" Hangfire -p:BuildProjectReferences=false | tee "$work/build" && grep "error CP0002.*Enqueue" "$work/build"
}

is_complete() {
  local package="$SafeTasksFeed/$1.$SafeTasksVersion"
  grep -qa README.md "$package.nupkg" && grep -qa "lib/net10.0/$2.xml" "$package.nupkg" && grep -qa "$2.pdb" "$package.snupkg"
}

has_help_pages() {
  for page in "$repository"/docs/diagnostics/*.md; do
    grep -qaF "${page#"$repository/"}" "$SafeTasksFeed/SafeTasks.$SafeTasksVersion.nupkg" || { echo "no $page"; return 1; }
  done
}

prints() { dotnet build "$work/apps/$1" && diff <(printf '%s\n' "${@:2}") <(dotnet "$work/apps/$1/bin/Debug/net10.0/$1.dll"); }

runs_library() {
  rm -rf "$work"/apps/UsesReleased/{bin,obj} && dotnet build "$work/apps/$1" && Released="$1" prints UsesReleased "${@:2}" &&
    Released="$1" Isolated=1 prints UsesReleased "${@:2}"
}

# The one program is built twice: on release 0.2 to read, and on these packages to write.
build_upgrading() { dotnet build "$work/apps/Upgrading" -p:Release="$2" --artifacts-path "$work/$1" -o "$work/$1/out"; }
release_reads_or_waits() {
  build_upgrading old "$SafeTasksRelease02" && build_upgrading new "$SafeTasksVersion" &&
    diff <(printf '%s\n' "$@") <(dotnet "$work/new/out/Upgrading.dll" | dotnet "$work/old/out/Upgrading.dll")
}

ships_new_private_field() { cp "$work"/apps/Model/Account.Bonus.cs{.later,} && prints ThroughReference 42 6; }

build_fails_with() { ! dotnet build "$work/apps/$1" "$3" | tee "$work/build" && grep "error $2" "$work/build"; }

has_no_help_link() { grep "error SAFE201" "$work/build" && ! grep "error SAFE201.*http" "$work/build"; }

runs_natively() {
  dotnet publish "$work/apps/NativeApp" -o "$work/native" | tee "$work/build" && ! grep -i warning "$work/build" &&
    diff <(printf '%s\n' 'cat=2 saw=1' 'True True' 'Circle { Radius = 2 } 7 2 5' 'Shape' 31 'Tea 12.5 Monday True' \
      '9 Circle { Radius = 3 } 1' 'Job.Show<System.String,Box<System.Int32>>' True) <("$work/native/NativeApp")
}

isolated_run_prints() { diff <(echo "$1") <(dotnet run --project "$work/apps/Isolated" "${@:2}"); }

isolated_publish_prints() {
  dotnet publish "$work/apps/Isolated" --use-current-runtime -o "$work/$1" "${@:3}" && diff <(echo "$2") <("$work/$1/Isolated")
}

cp -r "$repository/tests/Install" "$work/apps"

check "the releases pack from the history" packs_releases
export SafeTasksBaseline="$SafeTasksRelease02"

SafeTasksVersion="$run"
check "the packages pack, and keep the API of the latest release" pack "$repository"
check "SafeTasks has a README, XML docs and symbols" is_complete SafeTasks SafeTasks.Runtime
check "SafeTasks.Orleans has them too" is_complete SafeTasks.Orleans SafeTasks.Orleans
check "SafeTasks.Hangfire has them too" is_complete SafeTasks.Hangfire SafeTasks.Hangfire
check "SafeTasks.Testing has them too" is_complete SafeTasks.Testing SafeTasks.Testing
check "SafeTasks.Csv has them too" is_complete SafeTasks.Csv SafeTasks.Csv
check "SafeTasks.Spark has them too" is_complete SafeTasks.Spark SafeTasks.Spark
check "SafeTasks has a page for each diagnostic" has_help_pages
check "a task runs on every engine" prints AllEngines 'hello local' 'hello cluster' 'hello queue'
check "the generator arrives through a project reference" prints ThroughReference 42 5
check "a new private field in a referenced project ships after the next build" ships_new_private_field
check "the analyzers arrive through a project reference" build_fails_with ThroughReference SAFE201 -p:WithMistake=true
check "without a repository they link nowhere" has_no_help_link
check "an old compiler gets a clear error" build_fails_with Library SAFE010 -p:CompilerApiVersion=roslyn4.13
check "so does an old framework" build_fails_with Library "SAFE010.*needs net10.0" -p:WithOldFramework=true
check "Native AOT publishes with no warning, and runs" runs_natively
check "IsolatedEngine starts workers without running Main" isolated_run_prints '1.2 False'
check "also in a project that is to be published with Native AOT" isolated_run_prints '1.2 False' -p:PublishAot=true
check "also in a self-contained app" isolated_publish_prints contained '1.2 False' --self-contained
check "also in a single file" isolated_publish_prints single '1.2 False' --no-self-contained -p:PublishSingleFile=true
check "under Native AOT it says that it cannot" isolated_publish_prints compiled refused -p:PublishAot=true
check "a Spark job builds from its package alone, and says what to do without Spark" prints NoSpark 'SPARK_HOME is not set'
shop=('(Ann, 90)' 105 6 '103 3' 'a 2030')
check "a library compiled with 0.1 runs with these packages, also in a worker process" runs_library Released01 "${shop[@]}"
check "so does one compiled with 0.2" \
  runs_library Released02 "${shop[@]}" 'True True True True 40 open' 42 2 'True True True False 40 open'
check "a worker on 0.2 runs what MaxFormat writes, and leaves format 3 for a newer one" \
  release_reads_or_waits 'tree False' 'graph True' 'needs a newer build' 'needs a newer build'

SafeTasksVersion="$run-clone"
check "a clone of a git URL packs" packs_from_clone https://example.org/fork.git
check "its packages run a task on every engine" prints AllEngines 'hello local' 'hello cluster' 'hello queue'
check "its diagnostics link to the repository that it names" \
  build_fails_with ThroughReference "SAFE201.*https://example.org/fork/blob/HEAD/docs/diagnostics/SAFE201.md" -p:WithMistake=true
check "validation refuses a package that has lost a member" refuses_removed_member

exit $((failures > 0))
