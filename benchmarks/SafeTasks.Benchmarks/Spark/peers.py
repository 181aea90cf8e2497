"""The jobs of OnSpark.cs in PySpark. Prints the median seconds of each, after a round to warm up."""
import statistics
import sys
import time
from operator import add

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql import SparkSession

folder, cores, rounds = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
settings = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.sql.shuffle.partitions": cores, "spark.log.level": "ERROR"}
spark = SparkSession.builder.master(f"local[{cores}]").config(map=settings).getOrCreate()


def count_words():
    words = spark.sparkContext.textFile(f"{folder}/words.txt").flatMap(lambda line: line.split(" "))
    words.map(lambda word: (word, 1)).reduceByKey(add).collect()


def raise_prices(batches):
    for batch in batches:
        yield pa.record_batch([batch["Id"], pc.utf8_upper(batch["Name"]), pc.multiply(batch["Price"], 1.1)], names=batch.schema.names)


def map_orders():
    orders = spark.read.parquet(f"{folder}/orders")
    orders.mapInArrow(raise_prices, orders.schema).write.mode("overwrite").parquet(f"{folder}/python")


def seconds(job):
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


print(*(statistics.median([seconds(job) for _ in range(rounds + 1)][1:]) for job in (count_words, map_orders)))
